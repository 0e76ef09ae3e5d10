"""The smallest ball around a set of points."""
