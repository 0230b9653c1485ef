"""Divisions from travel alone, or from travel and the start, and what it takes to study them."""
