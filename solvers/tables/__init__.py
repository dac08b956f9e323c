"""Linear assignment, and cost tables that are lists of entries."""
