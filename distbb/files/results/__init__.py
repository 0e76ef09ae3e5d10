"""Writing results and points, and reading a result back."""
