"""The CP-SAT models, and how they are run."""

from shufflesearch.solvers.core.clash import importing_ortools

with importing_ortools():
    import ortools.sat.python.cp_model  # noqa: F401
