"""A problem, the problems derived from it, and what its value is compared with."""
