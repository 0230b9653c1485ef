"""The search's machinery. Nothing here is public.

docs/search.md defines its words, gives its pseudocode and says which idea stands in which file. Start at solver.py.
"""
