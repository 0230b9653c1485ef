"""The brief: its words, which the terminal and the report share, its map and its page."""
