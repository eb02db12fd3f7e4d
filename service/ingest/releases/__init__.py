"""Lists of past releases: read from a file, and merged."""
