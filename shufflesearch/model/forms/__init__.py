"""Other forms of a problem: payments along a column, a matrix, a function on the unit cube."""
