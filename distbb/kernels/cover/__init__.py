"""The covering method: `max` in the plane as a set-covering problem. See docs/covering.md."""
