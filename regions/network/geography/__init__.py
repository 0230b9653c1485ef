"""From polygons and centres to neighbours and the lengths of their borders."""
