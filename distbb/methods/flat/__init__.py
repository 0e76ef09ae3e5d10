"""A lower bound for few balls in many dimensions: k centres lie in a flat of k - 1 dimensions."""
