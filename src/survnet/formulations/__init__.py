"""Rows, separators and plain models that several problems share."""
