"""Work is counted, not timed, so that a search repeats exactly."""
