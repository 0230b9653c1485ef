"""Given divisions side by side, under one model or several."""
