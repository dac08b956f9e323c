"""A shuffle, and the ways to see one: as a copula, a board, or the end of block moves."""
