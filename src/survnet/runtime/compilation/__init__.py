"""Kernels, the cache of their machine code, and the plain Python that stands in for it."""
