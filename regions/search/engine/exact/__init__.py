"""The exact method, which proves an optimum for up to 20 units."""
