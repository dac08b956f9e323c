"""The problem and its parts. Imports NumPy and nothing else."""
