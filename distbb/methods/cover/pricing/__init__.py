"""Where the columns are too many to list, prices choose among them."""
