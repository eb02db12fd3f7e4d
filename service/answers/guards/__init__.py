"""What every route passes through: limits on work, finite numbers, and whose fault an error is."""
