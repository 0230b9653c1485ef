"""Read the travel between areas."""
