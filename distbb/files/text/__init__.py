"""Text tables: finding the delimiter and the header, and splitting lines into columns."""
