"""Keep track of the constraints while blocks move."""
