"""A normal form of piecewise linear parts: two with the same form have the same values.

A *form* is a linear combination of atoms: the constant 1, the entries, and maxima of forms. The
only identities are min(a, b) = −max(−a, −b), |a| = max(a, −a), the flattening of nested maxima,
and max(c·a + t, c·b + t) = c·max(a, b) + t for c > 0.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import cmp_to_key

from shufflesearch.exact.numbers import Exact
from shufflesearch.expressions.parts import Algebra, Part

Form = dict[int, Exact]
"""Each atom's coefficient, none of them 0. Atom 0 is the constant, and atom i is x_i."""

CONSTANT = 0


class NotPiecewiseLinear(Exception):
    pass


def combination(terms: Iterable[tuple[Exact, Form]]) -> Form:
    total: Form = {}
    for weight, form in terms:
        for atom, coefficient in form.items():
            total[atom] = total.get(atom, 0) + weight * coefficient
    return {atom: coefficient for atom, coefficient in total.items() if coefficient}


def _leading(form: Form) -> Exact:
    return form[max(form)] if form else 0


def _difference(a: Form, b: Form) -> Form:
    return combination([(1, a), (-1, b)])


class NormalForms:
    """Of the parts of an algebra. If it is `rising`, they hold only where x_1 ≤ ... ≤ x_d."""

    def __init__(self, algebra: Algebra) -> None:
        self.d, self.rising, self._budget = len(algebra.x), algebra.rising, algebra.budget
        self._maxima: dict[frozenset[frozenset[tuple[int, Exact]]], int] = {}
        self._known: dict[Part, Form] = {}

    def of(self, part: Part) -> Form:
        if part not in self._known:
            self._known[part] = self._form(part)
        return self._known[part]

    def _form(self, part: Part) -> Form:
        if part.kind == "x":
            return {part.level: 1}
        if part.kind in ("number", "linear"):
            terms = [(weight, self.of(each)) for weight, each in part.terms()]
            return combination([(part.number, {CONSTANT: 1}), *terms])
        if part.kind not in ("min", "max", "abs"):
            raise NotPiecewiseLinear
        side = -1 if part.kind == "min" else 1
        return combination([(side, self._maximum(self._candidates(side, part)))])

    def _candidates(self, weight: Exact, part: Part) -> list[Form]:
        """Forms whose maximum is weight · part."""
        self._budget.spend(1 + len(part.parts))
        if part.kind == "linear" and len(part.parts) == 1:
            inner = self._candidates(weight * part.weights[0], part.parts[0])
            return [
                combination([(1, each), (weight * part.number, {CONSTANT: 1})]) for each in inner
            ]
        if part.kind == ("max" if weight > 0 else "min"):
            return [form for each in part.parts for form in self._candidates(weight, each)]
        if part.kind == "abs" and weight > 0:
            return [
                form for sign in (1, -1) for form in self._candidates(sign * weight, part.parts[0])
            ]
        return [combination([(weight, self.of(part))])]

    def _maximum(self, candidates: list[Form]) -> Form:
        forms: list[Form] = []
        for form in candidates:
            if not any(self._is_at_least(other, form) for other in forms):
                forms = [other for other in forms if not self._is_at_least(form, other)] + [form]
        if len(forms) == 1:
            return forms[0]
        # This order is the same after any shift and any positive factor, which thus drop out.
        forms.sort(key=cmp_to_key(lambda a, b: _leading(_difference(a, b)).numerator))
        shifted = [_difference(form, forms[0]) for form in forms]
        size = Fraction(_leading(shifted[-1]))
        key = frozenset(frozenset(combination([(1 / size, form)]).items()) for form in shifted)
        atom = self._maxima.setdefault(key, self.d + 1 + len(self._maxima))
        return combination([(1, forms[0]), (size, {atom: 1})])

    def _is_at_least(self, a: Form, b: Form) -> bool:
        """Whether a − b is a constant ≥ 0 plus, in rising columns, multiples ≥ 0 of the gaps."""
        self._budget.spend(1 + len(a) + len(b))
        difference = _difference(a, b)
        if difference.pop(CONSTANT, 0) < 0:
            return False
        if not self.rising or max(difference, default=0) > self.d:
            return not difference
        total: Exact = 0
        for i in sorted(difference, reverse=True):
            total += difference[i]  # the coefficient of the gap below x_i
            if total < 0:
                return False
        return total == 0
