"""Fitting one curve to data."""
