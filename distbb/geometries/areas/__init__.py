"""From the shapes that a caller has to an `Area`."""
