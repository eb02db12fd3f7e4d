"""A grid, and what its headers and cells say."""
