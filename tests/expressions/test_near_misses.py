"""An expression with a special form is changed in one place. Every claim about it must be true."""

import re
from fractions import Fraction
from functools import partial, reduce
from itertools import product
from random import Random

import numpy as np
import pytest
from reference import DEFINITIONS, shuffles

import shufflesearch as ss
from shufflesearch.exact.ticks import no_deadline
from shufflesearch.expressions.denominators import denominator
from shufflesearch.expressions.evaluation import Value, apply
from shufflesearch.expressions.parts import evaluate
from shufflesearch.model.forms.folding import folding
from shufflesearch.model.objectives.aggregate import aggregate
from shufflesearch.model.objectives.expression import Expression
from shufflesearch.model.objectives.likeness import likeness
from shufflesearch.model.problems.problem import Problem

SPECIAL = [
    "x1/0.5+x2/0.5+x3/0.5==6",
    "x1/1/2+x2/1/2+x3/1/2>=3",
    "x1*2/3+x2*2/3+x3*2/3",
    "(x1-x2)^2+(x2-x3)^2+(x3-x1)^2",
    "abs(x1-x2)*abs(x2-x3)*abs(x3-x1)",
    "x1*x2+x2*x3+x3*x1-2*sum(x)",
    "1/(x1+1)+1/(x2+1)+1/(x3+1)",
    "(x1==x2)+(x2==x3)+(x1==x3)",
    "x1%2+x2%2+x3%2",
    "gcd(x1,x2)+gcd(x2,x3)+gcd(x1,x3)",
    "min(abs(x1-x2),abs(x2-x3),abs(x1-x3))",
    "2*(abs(x1-x2)+abs(x2-x3))+1",
    "max(x1,x2,x3)-min(x1,x2,x3)",
    "sorted(x)[3]-sorted(x)[1]",
    "max(2*steps+1)/2",
    "-max(1-pairs)",
    "sum((pairs-1)^2)-sum(x^2)",
    "min(1/(pairs+1))*max((x-2)^3)",
    "sum(x*sum(x))-median(pairs)",
    "(2*x1+x2^2+x3/2-1)^2",
    "(x1+1)*(x2+2)*(x3/2)",
    "abs(sum(x/2)-3)",
]
NUMBERS = ["0", "1", "2", "3", "0.5", "1/2", "(1/2)", "(-1)", "1.5", "3/2", "12", "N"]
SIGNS = ["+", "-", "*", "/", "//", "%", "==", "!=", "<", ">="]
NAMES = [["x1", "x2", "x3"], ["x", "pairs", "steps"], ["min", "max", "sum", "gcd", "median"]]
D, N = 3, 4
COLUMNS = np.array(list(product(range(N), repeat=D))).T


def near_miss(random):
    """With one constant, operator or name changed, or one pair of brackets added or dropped."""
    words = re.findall(r"[a-z]+\d*|[\d.]+|[=>]=|\S", random.choice(SPECIAL))
    k = random.randrange(len(words))
    if words[k] in "(),[]^" or words[k] in ("abs", "sorted"):
        return rebracketed(random, words)
    kinds = [NUMBERS] if words[k][0].isdigit() else [c for c in (SIGNS, *NAMES) if words[k] in c]
    words[k] = random.choice(kinds[0])
    return "".join(words)


def rebracketed(random, words):
    opening = [k for k, word in enumerate(words) if word == "("]
    if random.random() < 0.5 and opening:
        start = random.choice(opening)
        return "".join(words[:start]) + "".join(words[start + 1 :]).replace(")", "", 1)
    start, end = sorted(random.sample(range(len(words) + 1), 2))
    return "".join([*words[:start], "(", *words[start:end], ")", *words[end:]])


def near_misses(seed, count):
    random, found = Random(seed), {}
    while len(found) < count:
        try:
            expression = Expression(near_miss(random), D)
            found[expression.name] = expression, listed(expression.plainly(COLUMNS, N))
        except ss.InputError:
            continue
    return found.values()


def listed(value):
    """For each column its value, or None."""
    undefined = np.broadcast_to(value.undefined, COLUMNS.shape[1:])
    numbers = value.exact.spread(COLUMNS.shape[1]).tolist()
    columns = map(tuple, (COLUMNS.T + 1).tolist())
    return {x: None if no else v for x, no, v in zip(columns, undefined, numbers, strict=True)}


def total(values, sign="+"):
    return reduce(partial(apply, sign), values)


@pytest.mark.parametrize("seed", range(3))
def test_every_rewriting_keeps_every_value(seed):
    seen = {"symmetric": 0, "built in": 0, "sum": 0, "denominator": 0}
    for expression, truth in near_misses(seed, 300):
        name, entries = expression.name, [Value(expression.entries(0, row)) for row in COLUMNS]
        if expression.symmetric:
            assert all(truth[x] == truth[tuple(sorted(x))] for x in truth), name
            seen["symmetric"] += 1
        if like := likeness(expression, N):
            f = DEFINITIONS[like.distance.name]
            assert truth == {x: like.factor * f(x) + like.offset for x in truth}, name
            seen["built in"] += 1
        if form := aggregate(expression, N):
            inner = total(map(form.share, range(D), COLUMNS), "*" if form.is_product else "+")
            assert listed(evaluate(form.whole, {form.inner: inner})) == truth, name
            seen["sum"] += 1
        algebra, whole = expression.unrolled(N, no_deadline)
        if q := denominator(whole, dict.fromkeys(algebra.x, 1)):
            assert all(Fraction(q * (v or 0)).denominator == 1 for v in truth.values()), name
            seen["denominator"] += 1
        for in_order in (False, True):
            fold = folding(Problem(expression, D, N), in_order, no_deadline)
            known = dict(zip(fold.x, entries, strict=True))
            paid = listed(total(fold.value(part, known) for part in fold.paid))
            columns = [x for x in truth if not in_order or list(x) == sorted(x)]
            assert all(paid[x] == truth[x] for x in columns), name
    assert min(seen.values()) >= 10


@pytest.mark.parametrize("sign", [1, -1])
def test_the_certified_optimum_is_that_of_brute_force(sign):
    boards = [list(zip(*rows, strict=True)) for rows in shuffles(D, N)]
    for expression, truth in near_misses(10 + sign, 80):
        if expression.plainly(COLUMNS, N).box:  # a power such as 2^(1/2)
            continue
        values = ([truth[x] for x in board] for board in boards)
        best = max((sign * sum(each) for each in values if None not in each), default=None)
        result = ss.solve(expression.name, D, N, minimize=sign < 0)
        expected = ("infeasible", None) if best is None else ("certified", sign * best)
        assert (result.status, result.value) == expected, expression.name


def test_a_fraction_is_not_two_divisions():
    assert ss.solve("x1/0.5+x2/1/2+x3/0.5==5", 3, 2).value == 1
    limits = ss.limit("abs(x1-x2)+x1/0.5+x2/1/2-1.25*sum(x)", 2, tolerance=1e-3)
    assert limits.C.lower <= Fraction(1, 2) <= limits.C.upper
    assert limits.within_tolerance
