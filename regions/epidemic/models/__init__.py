"""One file or folder for each model; `regions.epidemic.registry` finds them."""
