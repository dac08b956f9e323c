"""Uniformly distributed sequences: generating them, their averages, and the best limits."""
