"""Maps of a result on the globe."""
