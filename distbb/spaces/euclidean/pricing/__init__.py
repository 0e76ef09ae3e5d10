"""The balls that earn most when points have prices, for the sum of radii."""
