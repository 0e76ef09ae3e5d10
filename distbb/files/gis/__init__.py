"""GIS formats: places in, and GeoJSON out."""
