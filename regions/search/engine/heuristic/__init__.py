"""The default optimiser. Start at population.py; docs/search.md has its pseudocode."""
