"""List the changes that a division could undergo, and choose among them."""
