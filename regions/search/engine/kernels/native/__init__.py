"""What kernels need from Numba beyond its ordinary use. A change to the search seldom touches this."""
