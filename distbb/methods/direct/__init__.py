"""The problems that need no search."""
