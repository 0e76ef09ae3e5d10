"""One module for each file format. Each turns bytes into a table."""
