"""The growth curves."""
