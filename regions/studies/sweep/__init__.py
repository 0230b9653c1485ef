"""Many searches from one file, on this machine or a cluster."""
