"""Turns a lease into a report."""
