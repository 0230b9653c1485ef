"""The objective, proposals, optimisers, constraints and the Pareto front."""
