"""How fast bugs are closed, and how many will be open."""
