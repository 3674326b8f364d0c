"""Separators that need no knowledge of the problem."""
