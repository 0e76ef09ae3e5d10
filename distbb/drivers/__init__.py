"""Drivers move leases and reports between the coordinator and its workers. They hold no search logic."""
