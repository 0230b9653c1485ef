"""Ways to improve a division on the simulated objective, which the heuristic and the front share."""
