"""A Ray of distbb's own, on this machine."""
