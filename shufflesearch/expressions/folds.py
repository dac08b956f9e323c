"""An expression rewritten so that it can be worked out entry by entry, from x1 to xd.

Only identities are used: sums, products, minima and maxima are regrouped by the last entry that
each of their parts reads; a polynomial is summed over a list power by power; and a monotone
function is taken out of a minimum or a maximum.
"""

from collections.abc import Callable
from itertools import combinations, groupby, pairwise, zip_longest
from itertools import product as cartesian

from shufflesearch.exact.arrays import Rationals
from shufflesearch.exact.numbers import Exact
from shufflesearch.expressions.evaluation import SIGNS, Value, combine, ranked
from shufflesearch.expressions.parts import POOLS, Algebra, Part, evaluate
from shufflesearch.expressions.syntax import CONSTANTS, FOLDS, Term

_HIGHEST_POWER = 4  # each power may add a sum to the state
_MOST_POOLED = 50_000  # pooling the minima within a k-th least of m entries makes k·m² copies

Possible = Callable[[str], Rationals | None]
"""All values that an entry of this list can have, in rising order; None if they are not known."""


class Unrolling:
    """Writes out the lists of an expression at one size.

    A function is seen to be monotone on the `possible` values; or `by_slope`, if it is linear.
    """

    def __init__(
        self,
        algebra: Algebra,
        n: int,
        possible: Possible = lambda name: None,
        by_slope: bool = False,
    ) -> None:
        self.algebra, self.n, self.possible, self.by_slope = algebra, n, possible, by_slope
        self._entry = algebra.make("entry")  # stands for any entry of a list
        self._done: dict[Term, Part] = {}
        self._reading = {self._entry: True}

    def part(self, term: Term, entry: Part | None = None) -> Part:
        """The term; if it is over a list, for this entry of the list."""
        if term.over:
            return self._unrolled(term, entry)
        if term not in self._done:
            self._done[term] = self._unrolled(term, None)
        return self._done[term]

    def _unrolled(self, term: Term, entry: Part | None) -> Part:
        algebra = self.algebra
        algebra.budget.spend(1)
        if term.kind == "number" or term.kind in CONSTANTS:
            return algebra.make(term.kind, number=term.number)
        if term.kind == "name":
            sizes = {"N": self.n, "d": len(algebra.x)}
            if term.name in sizes:
                return algebra.number(sizes[term.name])
            return entry or algebra.x[int(term.name[1:]) - 1]
        if term.kind in FOLDS and len(term.parts) == 1:
            return self._fold(term.kind, term.parts[0])
        if term.kind == "sorted" and len(term.parts) == 1 and (over := term.parts[0].over):
            entries = [self.part(term.parts[0], each) for each in self._entries(over)]
            return self._ranked(entries, int(term.number))
        return combine(term, [self.part(each, entry) for each in term.parts], algebra.operate)

    def _ranked(self, entries: list[Part], k: int) -> Part:
        algebra, count = self.algebra, len(entries)
        if algebra.rising or min(k, count + 1 - k) * count**2 <= _MOST_POOLED:
            return ranked(entries, k, algebra.operate)
        return ranked(entries, k, lambda sign, *two: algebra.make(sign, two))

    def _entries(self, name: str) -> list[Part]:
        operate, x = self.algebra.operate, self.algebra.x
        pairs = pairwise(x) if name == "steps" else combinations(x, 2)
        return x if name == "x" else [operate("abs", operate("-", b, a)) for a, b in pairs]

    def _fold(self, kind: str, term: Term) -> Part:
        if not term.over:
            return self.part(term)
        operate, entries = self.algebra.operate, self._entries(term.over)
        template = self.part(term, self._entry)
        if kind == "sum" and (coefficients := self._polynomial(template)):
            sums = (self._power_sum(term.over, entries, k) for k in range(len(coefficients)))
            terms = [
                operate("*", c, s)
                for c, s in zip(coefficients, sums, strict=True)
                if c is not self.algebra.number(0)
            ]
            return self.algebra.linear((1, each) for each in terms)
        if kind in ("min", "max") and (direction := self._direction(template, term.over)):
            inner = kind if direction > 0 else {"min": "max", "max": "min"}[kind]
            return self.part(term, operate(inner, *entries))
        return operate(SIGNS.get(kind, kind), *(self.part(term, each) for each in entries))

    def _power_sum(self, name: str, entries: list[Part], k: int) -> Part:
        algebra = self.algebra
        if k == 0:
            return algebra.number(len(entries))
        if name == "pairs" and k == 2:  # Lagrange's identity
            squares, total = (self._power_sum("x", algebra.x, power) for power in (2, 1))
            return algebra.linear(
                [(len(algebra.x), squares), (-1, algebra.operate("*", total, total))]
            )
        return algebra.linear(
            (1, algebra.operate("^", each, algebra.number(k))) for each in entries
        )

    def _reads_entry(self, part: Part) -> bool:
        if part not in self._reading:
            self._reading[part] = any(map(self._reads_entry, part.parts))
        return self._reading[part]

    def _polynomial(self, part: Part) -> list[Part] | None:
        """The coefficients of the powers of the entry, if the part is a polynomial in it."""
        algebra, zero = self.algebra, self.algebra.number(0)
        if not self._reads_entry(part):
            return [part]
        if part is self._entry:
            return [zero, algebra.number(1)]
        factors = part.parts
        if (
            part.kind == "^"
            and factors[1].kind == "number"
            and factors[1].number in range(2, _HIGHEST_POWER + 1)
        ):
            factors = factors[:1] * int(factors[1].number)
        elif part.kind not in ("linear", "*"):
            return None
        inner = [each for factor in factors if (each := self._polynomial(factor))]
        if len(inner) < len(factors):
            return None
        if part.kind == "linear":
            rows = zip_longest([algebra.number(part.number)], *inner, fillvalue=zero)
            return [algebra.linear(zip((1, *part.weights), row, strict=True)) for row in rows]
        if any(set(factor) == {zero} for factor in inner):
            return None  # the other factors would vanish, and with them where they are undefined
        product = [algebra.number(1)]
        for factor in inner:
            if len(product) + len(factor) - 2 > _HIGHEST_POWER:
                return None
            powers: list[list[tuple[int, Part]]] = [
                [] for _ in range(len(product) + len(factor) - 1)
            ]
            for (i, a), (j, b) in cartesian(enumerate(product), enumerate(factor)):
                if zero not in (a, b):
                    powers[i + j].append((1, algebra.operate("*", a, b)))
            product = list(map(algebra.linear, powers))
        return product

    def _direction(self, template: Part, name: str) -> int:
        """1 or −1 if the template rises or falls on all that an entry can be; else 0."""
        if self.by_slope and len(terms := template.terms()) == 1 and terms[0][1] is self._entry:
            return 1 if terms[0][0] >= 0 else -1
        if template.level or (possible := self.possible(name)) is None:
            return 0
        value = evaluate(template, {self._entry: Value(possible)})
        if value.undefined.any():
            return 0
        low, high = (value.bounded(side).spread(len(possible)).tolist() for side in (-1, 1))
        if all(a <= b for a, b in zip(high, low[1:], strict=False)):
            return 1
        if all(a >= b for a, b in zip(low, high[1:], strict=False)):
            return -1
        return 0


def regrouped(algebra: Algebra, part: Part, done: dict[Part, Part]) -> Part:
    """The same part, with the earlier entries' share of each sum or pool as a part of its own."""
    if part in done or not part.parts:
        return done.get(part, part)
    parts = [regrouped(algebra, each, done) for each in part.parts]
    if part.kind not in ("linear", *POOLS):
        return done.setdefault(part, algebra.make(part.kind, parts, number=part.number))
    so_far: list[tuple[Exact, Part]] = []
    for level, group in groupby(
        zip(part.weights or [1] * len(parts), parts, strict=True), lambda term: term[1].level
    ):
        so_far += group
        if len(so_far) > 1 or level == part.level:
            weights = [weight for weight, _ in so_far] if part.kind == "linear" else []
            number = part.number if level == part.level else 0
            so_far = [(1, algebra.make(part.kind, (each for _, each in so_far), weights, number))]
    return done.setdefault(part, so_far[0][1])


def payments(algebra: Algebra, whole: Part) -> list[Part]:
    """For each entry, the summands that are known once it is read. Together they are the whole."""
    done: dict[Part, Part] = {}
    terms = [(weight, regrouped(algebra, part, done)) for weight, part in whole.terms()]
    paid = []
    for level in range(1, len(algebra.x) + 1):
        due = [(weight, part) for weight, part in terms if max(part.level, 1) == level]
        number = whole.number if level == 1 else 0
        parts, weights = (part for _, part in due), (weight for weight, _ in due)
        paid.append(
            algebra.make("linear", parts, weights, number) if due else algebra.number(number)
        )
    return paid
