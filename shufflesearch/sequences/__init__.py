"""Uniformly distributed sequences: their terms, their window averages and their discrepancy."""
