"""The rows of a table to columns of issues."""
