"""Free centres on a sphere. Points and centres are unit vectors, and distances are angles."""
