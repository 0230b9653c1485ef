"""One division, optimised or proposed: its text, map and folder."""
