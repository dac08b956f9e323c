"""One file for Rocq about a built-in objective: a theorem for all sizes, and one case of it."""

from importlib.metadata import version

from shufflesearch.certificates.bracket_format import BracketClaim
from shufflesearch.certificates.format import Claim
from shufflesearch.certificates.limit_format import LimitClaim
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.objectives.base import BUILT_IN
from shufflesearch.model.problems.problem import Problem
from shufflesearch.theorems import formulas
from shufflesearch.theorems.library import (
    DATA_HEADING,
    IMPORTS,
    NO_BELIEF,
    needed,
    paragraphs,
    words,
)
from shufflesearch.theorems.spelling import comment, rational
from shufflesearch.theorems.statement import Theorem, for_any_size

SHARED = (
    *("sums", "permutations", "koenig", "columns", "rationals", "boards", "groups"),
    *("means", "sequences", "limits", "zigzag"),
)

_MAXIMUM = """
Definition d := {d}%nat.
Definition N := {n}%Z.
Definition maximum_is := Any.maximum_is d N.

Set Nested Proofs Allowed. (* the first theorem is a case of the second *)
Theorem optimum : maximum_is {value}.
Theorem for_all_sizes : forall d N, (2 <= d)%nat -> (1 <= N)%Z ->
  Any.maximum_is d N (inject_Z (formula (Z.of_nat d) N)).
"""
_CASE_OF_MAXIMUM = """Proof.
match goal with |- maximum_is (?v # 1) => replace v with (formula {d} {n}) by evaluate end.
apply (for_all_sizes d N); unfold d, N; lia.
Qed.

Print Assumptions optimum.
"""
_LIMITS = """
Set Nested Proofs Allowed. (* the first theorem is a case of the second *)
Theorem optimum : {assertion}.
Theorem for_all_sizes :
  (forall d, (2 <= d)%nat -> limits_are d (B (Z.of_nat d)) (C (Z.of_nat d))) /\\
  {gap}uniformly_distributed ramps /\\ forall k, ~ uniformly_distributed (fun _ => k).
"""
_CASE_OF_LIMITS = """Proof.
apply (same_limits _ _ _ _ _ (proj1 for_all_sizes {d}%nat ltac:(lia))); vm_compute; reflexivity.
Qed.

Print Assumptions optimum.
"""


def maximum_theorem(claim: Claim) -> Theorem:
    problem = claim.problem
    name, d, n = problem.objective.name, problem.d, problem.n
    value = rational(_as_claimed(formulas.maximum(name, d, n), claim.value, claim.bound))
    text = _file(
        f"The maximum of {problem}, and for all d and N.",
        name,
        _MAXIMUM.format(d=d, n=n, value=value),
        "exact maximum.",
        _CASE_OF_MAXIMUM.format(d=d, n=n),
    )
    return Theorem(text, f"maximum_is {value}")


def limit_theorem(claim: LimitClaim | BracketClaim) -> Theorem:
    keys = claim.statement()
    name, d = keys["objective"], keys["d"]
    b, c = (
        _as_claimed(limit, *claim.brackets[which])
        for which, limit in formulas.limits(name, d).items()
    )
    assertion = f"limits_are {d} {_fraction(b)} {_fraction(c)}"
    gap, strictly = "", ""
    if name == "g_max":
        gap, strictly = "(forall d, (4 <= d)%Z -> B d < C d) /\\\n  ", "split; [exact strictly|]. "
    text = _file(
        f"The limits B and C of {name}, for d = {d} and for all d.",
        name,
        _LIMITS.format(assertion=assertion, gap=gap),
        f"split; [exact limits|]. {strictly}"
        "exact (conj ramps_are_uniform constants_are_not_uniform).",
        _CASE_OF_LIMITS.format(d=d),
    )
    return Theorem(text, assertion)


def _as_claimed(known: Exact, lower: Exact | None, upper: Exact | None) -> Exact:
    """The formula's number, unless the claim excludes it. So Rocq refuses a false claim."""
    if lower is not None and known < lower:
        return lower
    if upper is not None and known > upper:
        return upper
    return known


def _fraction(number: Exact) -> str:
    if number.denominator == 1:
        return rational(number)
    return f"({number.numerator} # {number.denominator})"


def _file(subject: str, name: str, theorems: str, general_proof: str, case_proof: str) -> str:
    """What the theorems say comes before them, and only the lemmas that they need come after."""
    setting = for_any_size(Problem(BUILT_IN[name], 2, 1))
    own_words, own = paragraphs("general/words"), paragraphs(f"general/{name}")
    stated = needed(own_words + own, theorems)
    vocabulary = words(setting + "".join(stated))

    files = [*(paragraphs(f"general/{each}") for each in SHARED), own]
    offered = [paragraph for file in [own_words, *files] for paragraph in file]
    used = needed(offered, general_proof + case_proof)
    more_words = [word for word in words("".join(used)) if word not in vocabulary]
    more_words += [word for word in own_words if word in used and word not in stated]
    lemmas = []
    for opening, *rest in files:
        if taken := [each for each in rest if each in used and each not in stated]:
            lemmas += [opening, *taken]

    heading = comment(
        f"{subject} Written by shufflesearch {version('shufflesearch')}. Read as far as the "
        "Theorems, and check the rest with rocq compile, or with coqc."
    )
    return "".join(
        [
            f"{heading}\n{IMPORTS}\n",
            *vocabulary,
            f"\n{setting}\n",
            *stated,
            f"{theorems}\nProof.\n{NO_BELIEF}\n\n",
            *more_words,
            "Open Scope Z_scope.\n\n",
            "\n".join(lemmas),
            f"\n{general_proof}\nQed.\n\n{DATA_HEADING}\n\n{case_proof}",
        ]
    )
