"""How the Pareto front is traced: docs/search.md."""
