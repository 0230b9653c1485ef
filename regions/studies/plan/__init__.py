"""Re-planning over several periods."""
