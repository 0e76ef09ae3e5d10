"""Balls that are cubes."""
