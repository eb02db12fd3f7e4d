"""A grid to failure counts."""
