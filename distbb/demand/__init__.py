"""What must be covered. A demand knows a space, and nothing of the search."""
