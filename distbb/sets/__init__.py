"""Families of sets, as sparse matrices of zeros and ones."""
