"""The steps of building a graph that all input formats share."""
