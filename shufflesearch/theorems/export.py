"""One file for Rocq: the statement, then the checker with its proof of soundness, then the data."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from importlib.metadata import version

import numpy as np

from shufflesearch.certificates.format import Claim
from shufflesearch.exact.numbers import directed, exact, to_text
from shufflesearch.files.text import Source
from shufflesearch.files.writing import write_file
from shufflesearch.model.shuffles.shuffle import rows_of
from shufflesearch.theorems.general import limit_theorem, maximum_theorem
from shufflesearch.theorems.library import DATA_HEADING, IMPORTS, NO_BELIEF, source, words
from shufflesearch.theorems.scope import (
    NO_TREE,
    AnyClaim,
    TooLarge,
    check_claim,
    check_name,
    has_general_theorem,
    is_listable,
)
from shufflesearch.theorems.spelling import comment, listed, numbers, rational
from shufflesearch.theorems.statement import Statement, Theorem
from shufflesearch.theorems.steps import Untranslatable
from shufflesearch.theorems.translation import translated

_BOUND_DIGITS = 18  # as in the message of `verify`
_ATTEMPTS = 3  # the proof in hand; the solver's; and if that is in parts, one tree for all
_CHECKER = ("sums", "trees", "bounds", "claims", "shorthand")
_OPENING = f"\nProof.\n{NO_BELIEF}\nSet Nested Proofs Allowed.\n"
_APPLYING = "apply checked."
# Under a name, a large table is type-checked less often.
_APPLYING_TO_DATA = (
    "match goal with |- _ ?data => refine (let given := data in checked given _) end."
)
_CLOSING = """
vm_cast_no_check (eq_refl true). (* Qed runs the test *)
Qed.

Print Assumptions optimum.
"""


def theorem_of(claim: AnyClaim) -> Theorem:
    """Raises NoTheorem."""
    check_claim(claim)
    if not isinstance(claim, Claim):
        return limit_theorem(claim)
    # Where the columns can be listed, a claim that is still open is stated as it is.
    if has_general_theorem(claim.problem) and (
        claim.bound == claim.value or not is_listable(claim.problem)
    ):
        return maximum_theorem(claim)
    stated, steps = _with_steps(_in_plain_digits(claim))
    return Theorem("".join(theorem_pieces(stated, steps)), Statement(stated).assertion)


def save_theorem(claim: AnyClaim, path: Source) -> None:
    check_name(path)
    write_file(path, theorem_of(claim).text)


def _in_plain_digits(claim: Claim) -> Claim:
    """A bound that is a long fraction, and is not attained, gives way to a decimal just past it."""
    if (
        claim.bound is None
        or claim.bound == claim.value
        or len(to_text(claim.bound)) <= _BOUND_DIGITS
    ):
        return claim
    return replace(
        claim, bound=exact(Fraction(directed(claim.bound, claim.problem.sign, _BOUND_DIGITS)))
    )


def _with_steps(claim: Claim) -> tuple[Claim, list[str]]:
    for _ in range(_ATTEMPTS):
        with suppress(Untranslatable):
            return claim, translated(claim)
        from shufflesearch.theorems.finding import with_tree

        claim = with_tree(claim)
        if claim.shuffle is not None and claim.bound is None:
            return claim, []
    raise TooLarge(NO_TREE)


def theorem_pieces(claim: Claim, steps: list[str]) -> list[str]:
    statement, problem = Statement(claim), claim.problem
    definitions, theorem = statement.definitions(), statement.theorem()
    checker = "\n".join(map(source, _CHECKER))
    stated = words(definitions + theorem)
    heading = (
        f"The {problem.sense}imum of {problem}. Written by shufflesearch "
        f"{version('shufflesearch')}. Read as far as the Theorem, and check the rest with "
        "rocq compile, or with coqc."
    )
    return [
        f"{comment(heading)}\n{IMPORTS}\n",
        *stated,
        f"\n{definitions}\n\n{theorem}{_OPENING}\n",
        *(word for word in words("upto row sum min max numbers columns_of") if word not in stated),
        f"\n{checker}\n{DATA_HEADING}\n\n",
        *steps,
        _conclusion(statement),
        _APPLYING_TO_DATA if statement.given else _APPLYING,
        _CLOSING,
    ]


def _conclusion(statement: Statement) -> str:
    """That the theorem follows if one test comes out true."""
    claim, problem = statement.claim, statement.problem
    aim = ("Greatest" if problem.sign > 0 else "Least") + ("Worst" if problem.bottleneck else "Sum")
    if statement.table:
        allowed, size = "(fun entry => allowed (fst entry))", "table sides N"
        none = f"fun test s => none_sound _ certificate fst {allowed} {size} s test"
        bounded = f"bounds_sound _ {aim} certificate fst {allowed} snd {size}"
        attains = f"assignment_attains {aim} {_witness(statement)} {allowed} {size}"
    else:
        entries = "looked_up values" if statement.given else "map inject_Z"
        shuffles = f"d N (allowed{statement.given})"
        f = f"(fun column => objective ({entries} column))"
        none = f"no_shuffle certificate {shuffles}"
        bounded = f"shuffles_bounded {aim} certificate {shuffles} {f}"
        attains = f"shuffle_attains {aim} {_witness(statement)} {shuffles} {f}"
    if claim.value is None:
        proof = none
    elif claim.bound is None:
        proof = f"{attains} {rational(claim.value)}"
    else:
        proof = f"both ({attains} {rational(claim.value)})\n  ({bounded} {rational(claim.bound)})"
    given = statement.given
    return (
        f"\nDefinition checked{given} : _ = true -> {statement.assertion}{given} :=\n  {proof}.\n"
    )


def _witness(statement: Statement) -> str:
    """The shuffle's columns; or which entries of a table are chosen, and the unused indices."""
    if statement.claim.shuffle is None:
        return ""
    rows, table = rows_of(statement.claim.shuffle), statement.table
    if table is None:
        return f"(columns_of {listed(map(numbers, (rows + 1).tolist()))})"
    rows = rows[:, ~table.is_padding(rows)]
    sides = zip(table.shape, rows, strict=True)
    unused = ((np.setdiff1d(range(length), row) + 1).tolist() for length, row in sides)
    return f"(among {listed(map(numbers, (rows + 1).tolist()))}) {listed(map(numbers, unused))}"
