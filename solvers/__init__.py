"""Solvers propose shuffles and proofs. They import the model and the proofs' data types only."""
