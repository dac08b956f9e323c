"""Problems whose proofs branch in each way."""

from functools import cache

import numpy as np

import shufflesearch as ss

GAP = "sum((4*pairs-3)^2)"


def table(seed, d, n, most=100):
    return np.random.default_rng(seed).integers(0, most, (n,) * d)


@cache
def proof(kind):
    """A certificate whose tree has a branching of this kind."""
    results = {
        "pair": lambda: ss.solve(tensor=table(1, 3, 8), minimize=True),
        "count": lambda: ss.solve("prod(x)", 8, 15, minimize=True),
        "column": lambda: ss.solve(GAP, 3, 3, minimize=True),
    }
    certificate = results[kind]().certificate.to_json()
    assert any(kind in node for node in certificate["proof"]["nodes"])
    return certificate
