"""The compiled inner loops of the search, on plain arrays."""
