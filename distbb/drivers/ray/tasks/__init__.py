"""Independent calls, side by side, as Ray tasks."""
