"""The compiled inner loops of the search.

A kernel is plain Python that Numba compiles, under the few rules that native/buffers.py gives. Python allocates every
array that a kernel needs, so each has a small wrapper beside it. docs/search.md says how to debug them.
"""
