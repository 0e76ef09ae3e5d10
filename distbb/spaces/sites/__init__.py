"""Centres that must lie on given sites."""
