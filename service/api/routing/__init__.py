"""What a route is, and how each kind of route reads its request."""
