"""Branch and price for the sum of radii. Its columns are balls, which cost their radius."""
