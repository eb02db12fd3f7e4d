"""The conditions for a release. Each gives a Check, with a typed cause and no sentence."""
