"""A claim as a theorem that Rocq checks. Its reader need trust none of this code."""
