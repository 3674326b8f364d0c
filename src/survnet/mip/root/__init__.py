"""The root relaxation."""
