"""Array graphs and compiled kernels. Nodes are 0..n-1; edges are rows of an (m, 2) array."""
