"""What replies say in words."""
