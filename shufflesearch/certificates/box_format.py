"""A proof by boxes, to and from JSON. Each number there stands for the float nearest to it."""

from fractions import Fraction
from typing import Any

import numpy as np

from shufflesearch.certificates.fields import listed, record
from shufflesearch.certificates.proofs import Boxes
from shufflesearch.errors import InputError, LimitError
from shufflesearch.exact import numbers
from shufflesearch.exact.arrays import Array
from shufflesearch.model.sizes import MAX_KNOTS, whole


def boxes_to_json(proof: Boxes) -> dict[str, Any]:
    def shortest(number: float) -> int | str | None:
        return numbers.to_json(Fraction(repr(float(number))))

    return {
        "kind": "boxes",
        "knots": [list(map(shortest, row)) for row in proof.knots],
        "potentials": [list(map(shortest, row)) for row in proof.potentials],
        "level": shortest(proof.level),
    }


def boxes_from_json(item: object, d: int) -> Boxes:
    data = record("the proof by boxes", item, "kind knots potentials level")
    if data["kind"] != "boxes" or len(listed("knots", data["knots"])) not in (1, d):
        raise InputError(f"a proof by boxes has the kind 'boxes', and 1 or {d} rows of knots")
    knots, potentials = (
        tuple(_floats(name, row) for row in listed(name, data[name], len(data["knots"])))
        for name in ("knots", "potentials")
    )
    return Boxes(knots, potentials, float(_floats("the level", [data["level"]])[0]))


def _floats(name: str, row: object) -> Array:
    entries = listed(f"each row of {name}", row)
    whole(f"the number of {name}", len(entries), 1, MAX_KNOTS)
    try:
        return np.array([float(numbers.from_json(name, entry)) for entry in entries])
    except OverflowError:
        raise LimitError(f"{name}: a number is past the range of floats") from None
