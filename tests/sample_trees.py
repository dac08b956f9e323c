"""Problems whose proofs branch in each way."""

import json
from functools import cache

import numpy as np
from reference import FIXTURES

import shufflesearch as ss

GAP = "sum((4*pairs-3)^2)"


def table(seed, d, n, most=100):
    return np.random.default_rng(seed).integers(0, most, (n,) * d)


@cache
def proof(kind):
    """A certificate whose tree has a branching of this kind."""
    if kind in ("count", "column"):
        name = {"count": "format1-counts.json", "column": "format1-tree.json"}[kind]
        return json.loads((FIXTURES / name).read_text())
    results = {
        "pair": lambda: ss.solve(tensor=table(1, 3, 8), minimize=True),
        "box": lambda: ss.solve("sum(pairs^3)", 5, 17),
        "congruences": lambda: ss.solve("sum(x)%N==0", 5, 12),
    }
    certificate = results[kind]().certificate.to_json()
    assert any(kind in node for node in certificate["proof"]["nodes"])
    return certificate
