"""A search in the calling process: on its own thread, and on more as soon as it lasts."""
