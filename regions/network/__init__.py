"""Areas, flows, adjacency and divisions."""
