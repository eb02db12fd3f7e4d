"""The processes that parse, validate and compute, and the pool that keeps them."""
