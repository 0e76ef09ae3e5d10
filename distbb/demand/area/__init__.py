"""An area as a demand, in the plane and on the globe."""
