"""The policy that `shipwhen init` writes."""
