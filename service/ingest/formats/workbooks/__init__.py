"""Spreadsheet files to a grid."""
