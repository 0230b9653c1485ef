"""Parameters, starting states and epidemic models."""
