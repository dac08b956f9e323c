"""Exact numbers, one at a time and in arrays."""
