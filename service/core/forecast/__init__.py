"""What the data says of the future."""
