"""The covering method: set covering on a sample of the points, at one radius after another."""
