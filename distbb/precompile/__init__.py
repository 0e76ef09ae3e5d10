"""Compiling the kernels before they are needed, on other cores."""
