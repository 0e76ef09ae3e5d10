"""Free centres in a plane."""
