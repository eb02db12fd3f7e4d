"""A file's issues as they stood on one day: which bugs count for the release, and which are open."""
