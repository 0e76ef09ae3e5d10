"""Sites, for the sum of radii."""
