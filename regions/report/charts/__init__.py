"""The plots of the front and of the rivals."""
