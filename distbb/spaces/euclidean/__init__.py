"""Free centres in any dimension."""
