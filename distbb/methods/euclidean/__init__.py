"""Local searches and bounds for free Euclidean centres. Other spaces reach them through an embedding."""
