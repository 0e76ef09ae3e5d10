"""The searches, heuristics and bounds: numpy arrays in and out, compiled by numba."""
