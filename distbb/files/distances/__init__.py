"""Distances from points to sites: a matrix, a table of pairs, or the edges of a graph."""
