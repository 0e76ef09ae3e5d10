"""One search on Ray: its caller, its supervisor, and the actors for coordinator and workers."""
