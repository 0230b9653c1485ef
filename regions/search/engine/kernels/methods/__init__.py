"""The inner loops of the exact method, of plain Louvain and of the paper's heuristics."""
