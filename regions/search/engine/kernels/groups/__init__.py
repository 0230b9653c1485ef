"""The annealer that moves groups of areas, and the local model by which it scores a move."""
