"""Columns as the paths of a layered graph, and the LP over them."""
