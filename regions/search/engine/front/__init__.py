"""How the Pareto front is traced: docs/front.md."""
