"""A formula that is guessed from the proved terms of one objective at one d."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from shufflesearch.exact.numbers import Exact
from shufflesearch.guessing.fitting import LEAST_SPARE, best_fit, spacing
from shufflesearch.guessing.series import generating_function
from shufflesearch.guessing.writing import formula

_FIRST_TERMS = 20  # enough for most formulas of a low degree and a short period
_SHOWN = 12


@dataclass(frozen=True)
class Guess:
    """A conjecture: the `formula` gives every term from `from_n` on. It is None if none was found.

    Of the proved `terms`, so many `fixed` it, so many `spare` ones agree, and those at the N in
    `differing` do not. The `generating_function` sums a(N)·x^N from N = `series_from_n` on.
    Without a formula, a table up to N = `try_n` might give one.
    """

    objective: str
    d: int
    terms: int
    formula: str | None = None
    from_n: int | None = None
    fixed: int = 0
    spare: int = 0
    differing: tuple[int, ...] = ()
    degree: int | None = None
    period: int | None = None
    step: int = 1  # between the N that it speaks of
    generating_function: str | None = None
    series_from_n: int | None = None
    try_n: int | None = None

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"differing": list(self.differing)}

    @property
    def evidence(self) -> str:
        """What speaks for the formula, or why there is none."""
        if self.formula is None:
            return (
                f"No quasi-polynomial fits the {self.terms:,} proved terms with {LEAST_SPARE} to "
                f"spare. Proved terms up to N = {self.try_n} might do."
            )
        fixing = "1 term determines" if self.fixed == 1 else f"{self.fixed} terms determine"
        text = f"{fixing} it, and {self.spare} more agree."
        if self.differing:
            shown = ", ".join(map(str, self.differing[-_SHOWN:]))
            text += f" It fails at N = {'..., ' if self.differing[_SHOWN:] else ''}{shown}."
        if self.step > 1:
            text += f" It speaks only of N = {self.from_n} and then of every {self.step} more."
        return text


def guess_from(objective: str, d: int, terms: Mapping[int, Exact]) -> Guess:
    fit, last = best_fit(terms), max(terms, default=0)
    if fit is None or fit.spare < LEAST_SPARE:
        is_near = fit is not None and fit.spare > 1
        further = last + LEAST_SPARE * spacing(list(terms)) if is_near else 2 * last
        return Guess(objective, d, len(terms), try_n=max(further, _FIRST_TERMS))
    step = spacing([n for n in terms if n >= fit.start])
    series, first = generating_function(fit, terms) if step == 1 else (None, None)
    return Guess(
        objective,
        d,
        len(terms),
        formula(fit.coefficients),
        fit.start,
        fit.shape.unknowns,
        fit.spare,
        tuple(n for n in sorted(terms) if n < fit.start and fit(n) != terms[n]),
        fit.shape.degree,
        fit.shape.period,
        step,
        series,
        first,
    )
