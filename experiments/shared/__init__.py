"""What several scripts, or scripts and tests, have in common."""
