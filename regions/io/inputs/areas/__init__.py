"""Read the areas: their ids, people and polygons."""
