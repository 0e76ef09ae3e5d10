"""The books of a search: incumbent, bounds, open nodes and limits. Needs neither Ray nor numba."""
