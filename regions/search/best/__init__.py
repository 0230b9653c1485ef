"""The best division for one γ or one goal: the question, and the search that answers it."""
