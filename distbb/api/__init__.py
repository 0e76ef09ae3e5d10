"""The functions that the library exports."""
