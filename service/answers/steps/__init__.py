"""The steps that the routes share."""
