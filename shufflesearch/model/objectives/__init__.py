"""The kinds of objective: built in, an expression or a cost table, and a user's numbers."""
