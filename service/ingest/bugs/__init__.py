"""A grid to bugs."""
