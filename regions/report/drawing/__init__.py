"""What all pictures share: their look, letters and labels, and the writing of a PNG."""
