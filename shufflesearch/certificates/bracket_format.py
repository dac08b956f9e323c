"""A claim about the limits B and C of an expression, to and from JSON."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from shufflesearch.certificates import spot_checks
from shufflesearch.certificates.box_format import boxes_from_json, boxes_to_json
from shufflesearch.certificates.checker.brackets import judge, proved_brackets
from shufflesearch.certificates.fields import integer_list, integer_rows, record, with_format
from shufflesearch.certificates.limit_format import (
    bracket_from_json,
    brackets_to_json,
    cycles_from_json,
    cycles_to_json,
)
from shufflesearch.certificates.proofs import GridPotentials, Measure, Rejected
from shufflesearch.errors import InputError
from shufflesearch.exact import numbers
from shufflesearch.exact.arrays import integers
from shufflesearch.exact.ticks import Tick, no_deadline
from shufflesearch.model.forms.cube import Cube
from shufflesearch.model.sizes import MAX_BLOCKS, check_board, whole

_DIGITS = 12  # of a claimed end; no grid comes near that


@dataclass(frozen=True)
class BracketClaim:
    """(lower, upper) for "B" and for "C", and a witness for some parts. Unchecked as it stands."""

    cube: Cube
    brackets: dict[str, tuple[Fraction, Fraction]]
    parts: dict[str, Any]

    def check(self, tick: Tick = no_deadline) -> None:
        spot_checks.check_cube(self.cube, tick)
        bounds = {part: judge(self.cube, part, each, tick) for part, each in self.parts.items()}
        if (proved := proved_brackets(self.cube, bounds)) is None:
            raise Rejected("the function cannot be enclosed on the proof's grids")
        for name, (lower, upper) in proved.items():
            if lower < self.brackets[name][0] or upper > self.brackets[name][1]:
                ends = numbers.directed(lower, -1, 12), numbers.directed(upper, 1, 12)
                raise Rejected(f"the proof gives only {ends[0]} ≤ {name} ≤ {ends[1]}")

    def statement(self) -> dict[str, Any]:
        cube = self.cube
        return {
            "objective": cube.name,
            "d": cube.d,
            "sense": cube.sense,
            **brackets_to_json(self.brackets),
        }

    def to_json(self) -> dict[str, Any]:
        proof: dict[str, Any] = {"kind": "brackets"}
        writers: dict[str, Callable[[Any], object]] = {
            "sequence": cycles_to_json,
            "measure": _measure_to_json,
            "boxes": boxes_to_json,
        }
        for part, witness in self.parts.items():
            proof[part] = writers.get(part, _potentials_to_json)(witness)
        return with_format({**self.statement(), "proof": proof}, self._oldest_format())

    def _oldest_format(self) -> int:
        least = min(min(points) for _, points in self.parts["sequence"].cycles)
        if "measure" in self.parts:
            least = min(least, self.parts["measure"].cells.min())
        if least < 0 or "boxes" in self.parts:
            return 3
        return max(self.cube.expression.oldest_format, 2)


def bracket_claim(
    cube: Cube, bounds: Mapping[str, Fraction], parts: dict[str, Any]
) -> BracketClaim:
    """What these parts prove by their bounds, in short decimals."""
    spot_checks.check_cube(cube, no_deadline)
    if (found := proved_brackets(cube, bounds)) is None:
        raise InputError(
            f"{cube.name} could not be enclosed on any grid that was reached; "
            "allow more time, or simplify it"
        )

    def short(end: Fraction, side: int) -> Fraction:
        return Fraction(numbers.directed(end, side, _DIGITS))

    ends = {name: (short(lower, -1), short(upper, 1)) for name, (lower, upper) in found.items()}
    return BracketClaim(cube, ends, parts)


def _measure_to_json(measure: Measure) -> dict[str, Any]:
    return {
        "resolution": measure.resolution,
        "weights": list(measure.weights),
        "cells": measure.cells.tolist(),
    }


def _potentials_to_json(proof: GridPotentials) -> dict[str, Any]:
    return {
        "resolution": proof.rows.shape[1] - 1,
        "scale": numbers.to_json(proof.scale),
        "potentials": proof.rows.tolist(),
        **({} if proof.states is None else {"states": proof.states.ravel().tolist()}),
        **({} if proof.in_order is None else {"in_order": proof.in_order}),
    }


def bracket_claim_from_json(item: object) -> BracketClaim:
    data = record("the certificate", item, "format objective d sense B C proof")
    if not isinstance(data["objective"], str) or data["sense"] not in ("max", "min"):
        raise InputError("the objective must be text, and the sense 'max' or 'min'")
    cube = Cube(data["objective"], data["d"], data["sense"])
    proof = record("the proof", data["proof"], "kind sequence", "measure grid boxes stationary")
    parts: dict[str, Any] = {"sequence": cycles_from_json(proof["sequence"], cube.d)}
    if "measure" in proof:
        fields = record("measure", proof["measure"], "resolution weights cells")
        weights = integer_list("weights", fields["weights"])
        whole("the number of cells", len(weights), 1, MAX_BLOCKS)
        cells = integer_rows("cells", fields["cells"], (cube.d,), len(weights))
        parts["measure"] = Measure(
            check_board(cube.d, fields["resolution"])[1], cells, tuple(weights)
        )
    if "boxes" in proof:
        parts["boxes"] = boxes_from_json(proof["boxes"], cube.d)
    for part in ("grid", "stationary"):
        if part in proof:
            parts[part] = _potentials_from_json(part, proof[part], cube.d)
    return BracketClaim(cube, {name: bracket_from_json(name, data[name]) for name in "BC"}, parts)


def _potentials_from_json(part: str, item: object, d: int) -> GridPotentials:
    """Only `stationary` has states: with them, potentials do not bound C."""
    keys = (
        ("resolution scale potentials", "in_order")
        if part == "grid"
        else ("resolution scale potentials states", "")
    )
    fields = record(part, item, *keys)
    _, n = check_board(d, fields["resolution"])
    if type(fields.get("in_order", False)) is not bool:
        raise InputError("in_order must be true or false")
    states = (
        integers(integer_list("states", fields["states"], (n + 1) ** (d - 1)))
        if "states" in fields
        else None
    )
    rows = integer_rows("potentials", fields["potentials"], (1, d), n + 1)
    return GridPotentials(
        numbers.from_json("scale", fields["scale"]), rows, states, fields.get("in_order")
    )
