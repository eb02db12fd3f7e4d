"""Every warning, in a file for the step that finds it: reading, counting, or the forecast."""
