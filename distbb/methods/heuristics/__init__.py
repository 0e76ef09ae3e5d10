"""Covers that come with no proof."""
