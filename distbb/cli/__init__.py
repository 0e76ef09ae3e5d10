"""The `distbb` command."""

from distbb.cli.app import main

__all__ = ["main"]
