"""Balls that are diamonds."""
