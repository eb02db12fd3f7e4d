"""Past releases from outside the policy: git tags, and a list in a file."""
