"""The language in which a user writes an objective."""
