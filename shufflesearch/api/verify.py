"""Certificates as users meet them: saved, loaded and verified. Imports no solver."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from shufflesearch.certificates.checker.optimum import check
from shufflesearch.certificates.fields import FORMATS, with_integers
from shufflesearch.certificates.format import Claim, claim_from_json, problem_keys
from shufflesearch.certificates.proofs import Rejected
from shufflesearch.errors import InputError, LimitError, quoted
from shufflesearch.exact.numbers import Exact, directed, to_json, to_text
from shufflesearch.files.endings import is_theorem
from shufflesearch.files.text import Source, display_name, parse_json, read_text
from shufflesearch.files.writing import write_file
from shufflesearch.model.sizes import MAX_TABLE_BYTES, is_large

if TYPE_CHECKING:
    from shufflesearch.certificates.bracket_format import BracketClaim
    from shufflesearch.certificates.limit_format import LimitClaim


class Certificate:
    """A claim with its proof. `solve` and `limit` make one, and `verify` checks it.

    `to_json()` returns its JSON object. `save(path)` writes that, or raises InputError. To a name
    that ends in .v, it writes a theorem that Rocq checks.

    >>> import shufflesearch as ss
    >>> ss.solve("f_min", 3, 7).certificate.to_json()["bound"]
    15
    """

    def __init__(self, claim: Claim | LimitClaim | BracketClaim) -> None:
        self._claim = claim

    def to_json(self) -> dict[str, Any]:
        return self._claim.to_json()

    def save(self, path: Source) -> None:
        """Write the certificate atomically."""
        if not is_theorem(path):
            write_file(path, text_pieces(self))
            return
        from shufflesearch.theorems import export

        export.save_theorem(self._claim, path)


def claim_of(certificate: Certificate) -> Claim | LimitClaim | BracketClaim:
    return certificate._claim


def text_pieces(certificate: Certificate) -> Iterator[str]:
    """Its JSON, with one key a line."""
    for k, (key, item) in enumerate(certificate.to_json().items()):
        yield f'{"," if k else "{"}\n "{key}": '
        yield json.dumps(item, separators=(",", ":"))
    yield "\n}\n"


@dataclass(frozen=True)
class Verdict:
    """True if the certificate is valid. `message` is the claim it proves, or why it proves none.

    `optimal` says whether a valid certificate's lower and upper bounds meet, and `claim` holds the
    proved statement's JSON keys. If Rocq was wanted too, `valid` means that both checkers accept,
    and `checkers` holds the `status` and `message` of each.
    """

    valid: bool
    message: str
    optimal: bool = False
    claim: dict[str, Any] | None = None
    checkers: dict[str, dict[str, Any]] | None = None

    def __bool__(self) -> bool:
        return self.valid

    def to_json(self) -> dict[str, Any]:
        verdict = {"valid": self.valid, "optimal": self.optimal, "message": self.message}
        checkers = {"checkers": self.checkers} if self.checkers else {}
        return verdict | (self.claim or {}) | checkers


def verify(certificate: Certificate | dict[str, Any] | Source, *, rocq: bool = False) -> Verdict:
    """Check a certificate, in exact arithmetic and with no solver.

    Parameters:
        certificate: a Certificate, its JSON object, or the path of its file.
        rocq: also write the claim as a theorem, and have `rocq` or `coqc` from the PATH check it.

    Returns a verdict, which is true if the certificate is `valid`. Its `message` is what is proved
    or why nothing is, `optimal` says if value and bound meet, and `claim` has the statement's keys.
    With `rocq`, it is true only if both checkers accept, and `checkers` has the verdict of each.

    Raises InputError for a file that is no certificate at all, or is past a limit, and for `rocq`
    with no prover installed. A false or malformed certificate gets a verdict.

    >>> import shufflesearch as ss
    >>> verify(ss.solve("f_min", 3, 7).certificate).message
    'the maximum of f_min, d = 3, N = 7 is 15'
    """
    if rocq:
        return _verify_with_rocq(certificate)
    data = certificate_json(certificate)
    try:
        claim = _claim_in(data)
        return _optimum_verdict(claim) if isinstance(claim, Claim) else _limit_verdict(claim)
    except LimitError:
        raise
    except (Rejected, InputError) as fault:
        return Verdict(False, str(fault))


def _verify_with_rocq(certificate: Certificate | dict[str, Any] | Source) -> Verdict:
    from shufflesearch.api.result import Interrupted
    from shufflesearch.theorems.prover import find_prover

    prover = find_prover()
    data = certificate_json(certificate)
    own = verify(data)
    try:
        return ask_rocq(own, data, prover)
    except KeyboardInterrupt:
        raise Interrupted(rocq_interrupted(own)) from None


def ask_rocq(
    own: Verdict, data: dict[str, Any], prover: list[str], output: Source | None = None
) -> Verdict:
    """Add Rocq's verdict to our `own`. The theorem is saved to `output` before Rocq runs."""
    from shufflesearch.theorems.export import theorem_of
    from shufflesearch.theorems.prover import ask
    from shufflesearch.theorems.scope import NoTheorem

    # Writing a theorem replays the proof, and looks for another where Rocq cannot follow it.
    if not own:
        return _joint(own, "skipped", "a rejected certificate makes no theorem")
    try:
        theorem = theorem_of(_claim_in(data))
    except NoTheorem as refusal:
        return _joint(own, "unsupported", refusal.cause)
    except LimitError as limit:
        return _joint(own, "unsupported", str(limit))
    if output is not None:
        write_file(output, theorem.text)
    answer = ask(prover, theorem.text)
    return _joint(own, answer.status, answer.message, theorem.assertion, answer.version)


def rocq_interrupted(own: Verdict) -> Verdict:
    return _joint(own, "interrupted", "stopped before Rocq had answered")


def _joint(
    own: Verdict, status: str, message: str, theorem: str | None = None, version: str | None = None
) -> Verdict:
    """Our own verdict together with Rocq's status and message. It is valid if both accept."""
    checkers: dict[str, dict[str, Any]] = {
        "shufflesearch": {"status": "accepted" if own else "rejected", "message": own.message},
        "rocq": {"status": status, "message": message, "theorem": theorem, "version": version},
    }
    if not own or status == "accepted":
        return replace(own, checkers=checkers)
    if status == "rejected":
        reason = f"the checkers disagree, which is a bug to report; Rocq says: {message}"
    else:
        reason = f"Rocq gave no verdict: {message}"
    return Verdict(False, reason, checkers=checkers)


def verify_and_save(source: dict[str, Any] | Source, theorem: Source) -> Verdict:
    """A valid certificate is saved as a theorem. What cannot be one is refused before the check."""
    from shufflesearch.theorems import scope

    data = certificate_json(source)
    try:
        claim = _claim_in(data)
    except (Rejected, InputError):
        return verify(data)
    scope.check_claim(claim)
    if verdict := verify(data):
        Certificate(claim).save(theorem)
    return verdict


def _claim_in(data: dict[str, Any]) -> Claim | LimitClaim | BracketClaim:
    proof = data.get("proof")
    kind = proof.get("kind") if isinstance(proof, dict) else None
    if kind == "limits":
        from shufflesearch.certificates.limit_format import limit_claim_from_json

        return limit_claim_from_json(data)
    if kind == "brackets":
        from shufflesearch.certificates.bracket_format import bracket_claim_from_json

        return bracket_claim_from_json(data)
    return claim_from_json(data)


def certificate_json(certificate: Certificate | dict[str, Any] | Source) -> dict[str, Any]:
    """The JSON object of a certificate in a format that this version reads."""
    if isinstance(certificate, Certificate):
        return with_integers(certificate.to_json())
    if isinstance(certificate, dict):
        name, data = "the object", certificate
    else:
        name = display_name(certificate)
        data = parse_json(read_text(certificate, MAX_TABLE_BYTES), name)
    if not isinstance(data, dict) or "format" not in data:
        raise InputError(
            f"{name} is not a certificate: it has no 'format'; write one with --certificate"
        )
    if type(data["format"]) is not int:
        raise InputError(f"{name} is not a certificate: its 'format' is not written as an integer")
    if data["format"] not in FORMATS:
        raise InputError(
            f"{name} has format {quoted(data['format'])}, and this version reads format "
            f"{FORMATS[-1]} and older; "
            "if it comes from a later version, upgrade shufflesearch"
        )
    return with_integers(data)


def _limit_verdict(claim: LimitClaim | BracketClaim) -> Verdict:
    from shufflesearch.certificates.limit_format import LimitClaim

    claim.check()
    keys, show = claim.statement(), str if isinstance(claim, LimitClaim) else to_text
    statements = (
        f"{name} = {show(lower)}" if lower == upper else f"{show(lower)} ≤ {name} ≤ {show(upper)}"
        for name, (lower, upper) in claim.brackets.items()
    )
    least = "the least limits of " if keys.get("sense") == "min" else ""
    message = f"for {least}{keys['objective']}, d = {keys['d']}: {' and '.join(statements)}"
    closed = all(lower == upper for lower, upper in claim.brackets.values())
    return Verdict(True, message, closed, keys)


def _end(number: Exact, side: int) -> str:
    """A long fraction as a decimal on its safe side."""
    return text if len(text := to_text(number)) < 25 else directed(number, side, 18)


def _optimum_verdict(claim: Claim) -> Verdict:
    check(claim)
    problem, value, bound = claim.problem, claim.value, claim.bound
    subject = f"the {problem.sense}imum of {problem}"
    if value is None:
        message = f"{problem} is infeasible: no shuffle is allowed"
    elif bound is None:
        message = (
            f"{subject} is at {'least' if problem.sign > 0 else 'most'} {value}; no bound is proved"
        )
    elif bound == value:
        message = f"{subject} is {value}"
    else:
        least, most = sorted((value, bound))
        low, high = _end(least, -1), _end(most, 1)
        message = f"{subject} lies between {low} and {high}; optimality is not proved"
    # A table of values is part of the statement; a cost table is too large to repeat.
    keys = (
        problem.objective.to_json()
        if problem.objective.values and not is_large(problem.d, problem.n)
        else {}
    ) | problem_keys(problem)
    return Verdict(
        True,
        message,
        value is not None and bound == value,
        keys | {"value": to_json(value), "bound": to_json(bound)},
    )
