"""The product's own claims, and the pictures of the README."""
