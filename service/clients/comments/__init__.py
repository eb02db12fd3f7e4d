"""The verdict as one comment on an issue, edited in place."""
