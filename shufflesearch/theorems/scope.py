"""Which claims can be theorems, as far as that is known before any search."""

from pathlib import Path

import numpy as np

from shufflesearch.certificates.bracket_format import BracketClaim
from shufflesearch.certificates.format import Claim
from shufflesearch.certificates.limit_format import LimitClaim
from shufflesearch.errors import InputError, LimitError
from shufflesearch.expressions.syntax import CONSTANTS, REAL, Term, mentions
from shufflesearch.files.text import Source
from shufflesearch.model.objectives.base import BUILT_IN, Distance, built_in
from shufflesearch.model.objectives.cost_table import Tensor
from shufflesearch.model.objectives.expression import Expression
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.sizes import max_theorem_columns
from shufflesearch.theorems.formula import is_natural

AnyClaim = Claim | LimitClaim | BracketClaim

NO_TREE = "no proof tree was found for Rocq to check"


class NoTheorem(InputError):
    """A claim that cannot be written as a theorem. The message adds advice to the `cause`."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.cause}; save the certificate as .json"


class TooLarge(NoTheorem, LimitError):
    """A claim that would be a theorem, but for a limit on size or effort."""


def check_name(path: Source) -> None:
    """Rocq makes a module of the file's name."""
    name = Path(path).name
    if not (name.endswith(".v") and name.removesuffix(".v").isidentifier()):
        raise InputError(
            f"Rocq would refuse the name {name}; begin it with a letter, go on with letters, "
            "digits and _, and end it in .v"
        )


def has_general_theorem(problem: Problem) -> bool:
    """Whether it is the greatest sum of a built-in objective, over all shuffles."""
    if not isinstance(problem.objective, Distance):
        return False
    return problem.sense == "max" and not problem.constrained and not problem.bottleneck


def is_listable(problem: Problem) -> bool:
    return bool(problem.n**problem.d <= max_theorem_columns())


def check_limit(objective: str, sense: str) -> None:
    if not built_in(objective) or sense != "max":
        raise NoTheorem(
            f"Rocq has the greatest limits of {', '.join(BUILT_IN)} under these names, "
            "and no other limits"
        )


def check_claim(claim: AnyClaim) -> None:
    if isinstance(claim, Claim):
        check_problem(claim.problem)
    else:
        keys = claim.statement()
        check_limit(keys["objective"], keys.get("sense", "max"))


def check_problem(problem: Problem) -> None:
    if has_general_theorem(problem):
        return
    objective, most = problem.objective, max_theorem_columns()
    if isinstance(objective, Tensor):
        if objective.count > most:
            raise TooLarge(
                f"the table has {objective.count:,} entries, and a theorem for Rocq has the "
                f"limit of {most:,}"
            )
    elif not is_listable(problem):
        raise TooLarge(
            f"Rocq must list all {problem.n:,}^{problem.d} columns, and a theorem has the "
            f"limit of {most:,}"
        )
    elif isinstance(objective, Expression) and _is_real(objective, problem.n):
        raise NoTheorem(
            f"{objective.name} has a real function or a root, and a theorem for Rocq has only "
            f"rational arithmetic"
        )


def _is_real(expression: Expression, n: int) -> bool:
    if mentions(expression.term, *REAL, *CONSTANTS):
        return True
    if _may_have_roots(expression.term):
        d, width = expression.d, expression.columns_at_once(expression.d)
        for start in range(0, n**d, width):
            if expression.real:
                break
            places = np.arange(start, min(start + width, n**d))
            expression.partial(np.array([places // n**i % n for i in range(d)]), n, 1)
    return expression.real


def _may_have_roots(term: Term) -> bool:
    if term.kind == "^" and not is_natural(term.parts[1]):
        return True
    return any(map(_may_have_roots, term.parts))
