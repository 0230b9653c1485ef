"""Maps of divisions, and their regions as polygons."""
