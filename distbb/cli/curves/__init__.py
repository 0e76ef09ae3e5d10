"""`solve` and `most` for a range of k."""
