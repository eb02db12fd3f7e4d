"""Parts of replies that several routes share."""
