"""Lower bounds that need no tree."""
