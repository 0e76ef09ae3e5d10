"""A table in memory: columns of cells, as Python lists or Arrow arrays."""
