"""The whole front beside existing borders: its text and its folder."""
