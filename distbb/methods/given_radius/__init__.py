"""Covers and bounds at one radius, from columns that are kept from start to end."""
