"""What a column means: a coordinate, a key, a class or a location."""
