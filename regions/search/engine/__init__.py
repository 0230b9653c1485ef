"""The search's machinery. Nothing here is public."""
