"""Branch and bound over the assignment of points to clusters."""
