"""The cache of compiled kernels, and the plain Python that stands in for them on a cold start."""
