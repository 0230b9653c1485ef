"""The annealer that makes chains of moves, and the model without time by which it scores them."""
