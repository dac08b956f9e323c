"""A claim about the limits B and C, to and from JSON. Grid points count from 0 there too."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from shufflesearch.certificates import spot_checks
from shufflesearch.certificates.checker.limits import LimitProof, brackets
from shufflesearch.certificates.fields import (
    integer_list,
    integer_rows,
    listed,
    record,
    with_format,
)
from shufflesearch.certificates.proofs import Cycles, Potentials, Rejected, Stationary
from shufflesearch.errors import InputError, LimitError, quoted
from shufflesearch.exact import numbers
from shufflesearch.exact.ticks import Tick, no_deadline
from shufflesearch.expressions.syntax import mentions, plain
from shufflesearch.model.objectives.base import built_in
from shufflesearch.model.objectives.expression import Expression
from shufflesearch.model.objectives.likeness import Likeness, likeness
from shufflesearch.model.problems.problem import Sense
from shufflesearch.model.shuffles.shuffle import Shuffle
from shufflesearch.model.sizes import MAX_BLOCKS, check_board, whole

Brackets = dict[str, tuple[Fraction, Fraction]]


def limit_likeness(text: str, d: int, sense: Sense, tick: Tick = no_deadline) -> Likeness | None:
    """What the function is a multiple of, if its limits are the greatest ones of that."""
    objective = built_in(text) or Expression(text, d)
    if isinstance(objective, Expression) and mentions(objective.term, "N"):
        return None
    like = likeness(objective, 1, tick)
    if like is None or (like.factor > 0) != (sense == "max"):
        return None
    spot_checks.check_likeness(spot_checks.on_the_cube(text, d), like)
    return like


def function_name(text: str) -> str:
    known = built_in(text)
    return known.name if known else plain(text)


def proved_brackets(proof: LimitProof, like: Likeness) -> Brackets:
    scaled = {}
    for name, ends in brackets(proof).items():
        lower, upper = sorted(like.factor * end + like.offset for end in ends)
        scaled[name] = lower, upper
    return scaled


@dataclass(frozen=True)
class LimitClaim:
    """(lower, upper) for "B" and for "C" of the function `name`. Unchecked as it stands."""

    name: str
    like: Likeness
    brackets: Brackets
    proof: LimitProof

    def check(self) -> None:
        for name, proved in proved_brackets(self.proof, self.like).items():
            if proved != self.brackets[name]:
                raise Rejected(f"the proof gives {proved[0]} ≤ {name} ≤ {proved[1]}, not the claim")

    def statement(self) -> dict[str, Any]:
        """The keys that say what is claimed."""
        sense = {"sense": "max" if self.like.factor > 0 else "min"}
        keys = {"objective": self.name, "d": self.proof.d, **({} if built_in(self.name) else sense)}
        return keys | brackets_to_json(self.brackets)

    def to_json(self) -> dict[str, Any]:
        proof, grid, stationary = self.proof, self.proof.grid, self.proof.stationary
        parts = {
            "kind": "limits",
            "sequence": cycles_to_json(proof.cycles),
            "shuffle": {"resolution": proof.shuffle.n, "permutations": proof.shuffle.permutations},
            "grid": {
                "resolution": grid.rows.shape[1] - 1,
                "scale": grid.scale,
                "potentials": grid.rows.tolist(),
            },
            "stationary": stationary
            and {
                "resolution": len(stationary.potentials) - 1,
                "scale": stationary.scale,
                "potentials": [stationary.potentials.tolist()],
                "states": stationary.states.tolist(),
            },
        }
        return with_format({**self.statement(), "proof": parts}, 1 if built_in(self.name) else 3)


def limit_claim_from_json(item: object) -> LimitClaim:
    data = record("the certificate", item, "format objective d B C proof", "sense")
    (d, _), text, sense = check_board(data["d"], 1), data["objective"], data.get("sense", "max")
    like = (
        limit_likeness(text, d, sense)
        if isinstance(text, str) and sense in ("max", "min")
        else None
    )
    if like is None:
        raise InputError(
            f"{quoted(text)} is no built-in objective, nor a multiple that is maximised"
        )
    parts = record("the proof", data["proof"], "kind sequence shuffle grid stationary")

    def part(name: str, keys: str) -> tuple[dict[str, Any], int]:
        fields = record(name, parts[name], f"resolution {keys}")
        return fields, check_board(d, fields["resolution"])[1]

    cycles = cycles_from_json(parts["sequence"], d)
    fields, n = part("shuffle", "permutations")
    shuffle = Shuffle(integer_rows("permutations", fields["permutations"], (d,), n))
    fields, n = part("grid", "scale potentials")
    rows = integer_rows("potentials", fields["potentials"], (1, d), n + 1)
    grid, stationary = Potentials(whole("scale", fields["scale"], 1), rows), None
    if parts["stationary"] is not None:
        fields, n = part("stationary", "scale potentials states")
        stationary = Stationary(
            whole("scale", fields["scale"], 1),
            integer_rows("potentials", fields["potentials"], (1,), n + 1)[0],
            integer_rows("states", fields["states"], (d - 1,), n + 1),
        )
    proof = LimitProof(like.distance, d, cycles, shuffle, grid, stationary)
    return LimitClaim(
        function_name(text),
        like,
        {name: bracket_from_json(name, data[name]) for name in "BC"},
        proof,
    )


def brackets_to_json(claimed: dict[str, tuple[Fraction, Fraction]]) -> dict[str, Any]:
    return {
        name: {"lower": numbers.to_json(lower), "upper": numbers.to_json(upper)}
        for name, (lower, upper) in claimed.items()
    }


def cycles_to_json(proof: Cycles) -> dict[str, Any]:
    cycles = [{"weight": weight, "points": list(points)} for weight, points in proof.cycles]
    return {"resolution": proof.resolution, "cycles": cycles}


def cycles_from_json(item: object, d: int) -> Cycles:
    fields = record("sequence", item, "resolution cycles")
    _, n = check_board(d, fields["resolution"])
    cycles = Cycles(n, tuple(map(_cycle, listed("cycles", fields["cycles"]))))
    if sum(len(points) for _, points in cycles.cycles) > MAX_BLOCKS:
        raise LimitError(f"the cycles are past the limit of {MAX_BLOCKS:,} points")
    return cycles


def _cycle(item: object) -> tuple[int, tuple[int, ...]]:
    cycle = record("a cycle", item, "weight points")
    return whole("a weight", cycle["weight"], 1), tuple(integer_list("points", cycle["points"]))


def bracket_from_json(name: str, item: object) -> tuple[Fraction, Fraction]:
    ends = record(name, item, "lower upper")
    lower, upper = (Fraction(numbers.from_json(end, ends[end])) for end in ("lower", "upper"))
    return lower, upper
