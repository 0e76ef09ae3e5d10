"""Studies described in one file: planned, run, stored and reported."""
