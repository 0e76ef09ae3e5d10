"""The ways to search. Each brings its tasks, their shares of the work and its nodes."""
