"""What the spaces of cubes and of diamonds share."""
