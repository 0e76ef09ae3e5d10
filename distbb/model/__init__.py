"""The vocabulary that every layer shares. It imports nothing else of distbb, and no numba."""
