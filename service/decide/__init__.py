"""From an outlook and a policy to a verdict and its dates. Nothing here writes a sentence."""
