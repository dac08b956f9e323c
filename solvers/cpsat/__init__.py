"""The CP-SAT models, and how they are run."""
