"""What a file or a frame was read as."""

import numpy as np

from shufflesearch.api.arguments import pose


def table_of(path, **options):
    """The table as nested lists, with None for a forbidden entry, and the warnings."""
    problem = pose(None, tensor=path, minimize=True, **options)
    table = problem.objective
    cells, places = table.allowed_entries
    entries = np.full(table.shape, None)
    entries[tuple(cells)] = np.array(table.entries.tolist(), object)[places]
    return entries.tolist(), " ".join(problem.read.warnings)


def values_of(source, **options):
    """The variables by name, the line that says how they were read, and the warnings."""
    problem = pose("sum(x)", values=source, **options)
    values = problem.objective.values
    named = dict(zip(values.names, values.variables, strict=True))
    return named, problem.read.line, " ".join(problem.read.warnings)
