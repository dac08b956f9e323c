"""LPs over measures with given margins, whose columns come from local search in floats."""
