"""The columns of a problem with integer costs, and the LP over them."""
