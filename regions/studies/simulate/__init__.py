"""One epidemic's course, as tables and pictures."""
