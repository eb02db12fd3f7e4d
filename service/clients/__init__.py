"""The only code that calls out. The server never imports it."""
