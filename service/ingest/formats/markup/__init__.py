"""XML and HTML to a grid."""
