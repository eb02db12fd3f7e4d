"""Field failures, cost and the best release time."""
