"""Where centres may lie, and how far they are from the points. Nothing here searches."""
