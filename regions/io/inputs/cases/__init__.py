"""Read reported cases."""
