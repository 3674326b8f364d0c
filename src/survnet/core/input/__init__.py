"""From the user's graph and parameters to the graph that a problem reads."""
