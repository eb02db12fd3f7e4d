"""From the counted bugs and the past releases to an outlook."""
