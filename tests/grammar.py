"""Random expressions from the whole grammar, each with a plain function that computes it.

The function takes a column x and N. It gives a Fraction, or an mpmath number where a real function
is involved, and raises Undefined where there is no value.
"""

import math
import operator
import statistics
from fractions import Fraction
from functools import partial, reduce
from itertools import combinations, pairwise

import mpmath

NUMBERS = ["0", "1", "2", "3", "0.5", "7", "2e-1"]
LISTS = {
    "x": list,
    "pairs": lambda x: [abs(a - b) for a, b in combinations(x, 2)],
    "steps": lambda x: [abs(a - b) for a, b in pairwise(x)],
}


def whole(a):
    if a.denominator > 1:
        raise Undefined
    return int(a)


def factorial(a):
    if a < 0:
        raise Undefined
    return math.factorial(whole(a))


def binomial(a, b):
    n, k = whole(a), whole(b)
    return 0 if k < 0 else math.prod(Fraction(n - j, j + 1) for j in range(k))


def is_prime(a):
    return a.denominator == 1 and a > 1 and all(a % k for k in range(2, int(a)))


class Lazy:
    """A function whose arguments are computed only where it calls them."""

    def __init__(self, function):
        self.function = function


UNARY = {
    "(not {})": operator.not_,
    "isprime({}%50-3)": lambda a: is_prime(a % 50 - 3),
    "factorial({}%6-1)": lambda a: factorial(a % 6 - 1),
    "(-{})": operator.neg,
    "abs({})": abs,
    "floor({})": math.floor,
    "ceil({})": math.ceil,
    "({})^0": lambda a: 1,
    "({})^1": lambda a: a,
    "({})^2": lambda a: a**2,
    "({})**3": lambda a: a**3,
    "({})^-1": lambda a: 1 / a,
}
BINARY = {
    "({} and {})": Lazy(lambda a, b: bool(a() and b())),
    "({} or {})": Lazy(lambda a, b: bool(a() or b())),
    "if({},{},-3)": Lazy(lambda a, b: b() if a() else -3),
    "if({}<2,0.5,1/{})": Lazy(lambda a, b: Fraction(1, 2) if a() < 2 else 1 / b()),
    "binomial({}%9-3,{}%5-1)": lambda a, b: binomial(a % 9 - 3, b % 5 - 1),
    "({}+{})": operator.add,
    "({}-{})": operator.sub,
    "({}*{})": operator.mul,
    "({}/{})": operator.truediv,
    "({}//{})": operator.floordiv,
    "({}%{})": operator.mod,
    "mod({},{})": operator.mod,
    "({}<{})": operator.lt,
    "({}>={})": operator.ge,
    "({}=={})": operator.eq,
    "({}!={})": operator.ne,
    "(1<={}<{})": lambda a, b: 1 <= a < b,
    "({}%3-1)^({}%3//1)": lambda a, b: (a % 3 - 1) ** (b % 3 // 1),
}
FOLDS = {"sum": operator.add, "prod": operator.mul, "min": min, "max": max}


def gcd(a, b):
    bottom = a.denominator * b.denominator
    return Fraction(math.gcd(int(a * bottom), int(b * bottom)), bottom)


STATISTICS = {
    "var({})": statistics.pvariance,
    "xor({})": lambda entries: reduce(operator.xor, map(whole, entries)),
    "mean({})": statistics.mean,
    "median({})": statistics.median,
    "sorted({})[1]": min,
    "gcd({})": lambda entries: reduce(gcd, entries, Fraction(0)),
    "lcm({})": lambda entries: abs(reduce(lambda a, b: a * b / (gcd(a, b) or 1), entries)),
}
# No jump follows one of these, since an enclosure cannot always tell on which side a number is.
REAL = {
    "sqrt({})": mpmath.sqrt,
    "log({})": mpmath.log,
    "exp(-abs({}))": lambda a: mpmath.exp(-abs(a)),
    "sin(pi*{})": lambda a: mpmath.sin(mpmath.pi * a),
    "cos({})*e": lambda a: mpmath.cos(a) * mpmath.e,
    "abs({})^(1/3)": lambda a: mpmath.cbrt(abs(a)),
}


class Undefined(Exception):
    pass


def expression(random, d, real=False):
    """The text and the function. `random` is a random.Random."""
    if not real:
        text, f = _term(random, d, 3, None)
    elif random.random() < 0.5:
        text, f = _real(random, _term(random, d, 2, None))
    else:
        name = random.choice(list(LISTS))
        text, f = _folded(random, name, _real(random, _entrywise(random, d, 1, name)))
    return text, lambda x, n: f(list(map(Fraction, x)), n, None)


def _applied(form, function, *terms):
    def f(x, n, entry):
        try:
            if isinstance(function, Lazy):
                return Fraction(function.function(*(partial(p, x, n, entry) for _, p in terms)))
            return Fraction(function(*(part(x, n, entry) for _, part in terms)))
        except ZeroDivisionError:
            raise Undefined from None

    return form.format(*(text for text, _ in terms)), f


def _real(random, term):
    form = random.choice(list(REAL))

    def f(x, n, entry):
        inner = term[1](x, n, entry)
        value = REAL[form](mpmath.mpf(inner.numerator) / inner.denominator)
        if isinstance(value, mpmath.mpc) or mpmath.isinf(value):
            raise Undefined
        return value

    return form.format(f"({term[0]})"), f


def _atom(random, d):
    number, i = random.choice(NUMBERS), random.randrange(d)
    atoms = [
        (number, lambda x, n, entry: Fraction(number)),
        (f"x{i + 1}", lambda x, n, entry: x[i]),
        random.choice(
            [
                ("N", lambda x, n, entry: Fraction(n)),
                ("d", lambda x, n, entry: Fraction(d)),
                ("xd", lambda x, n, entry: x[-1]),
            ]
        ),
    ]
    return random.choices(atoms, [3, 3, 1])[0]


def _term(random, d, depth, inside):
    """One number. `inside` a fold over a list, folds of several arguments do not pool lists."""
    kind = random.choice(["unary", "binary", "binary", "fold", "fold", "fold", "pool", "atom"])
    if not depth or kind == "atom":
        return _atom(random, d)
    if kind == "fold":
        name = random.choice(list(LISTS))
        folded = random.choice([_folded, _folded, _folded, _statistic])
        return folded(random, name, _entrywise(random, d, depth - 1, name))
    first, second = (_term(random, d, depth - 1, inside) for _ in range(2))
    if kind == "unary":
        return _applied(*random.choice(list(UNARY.items())), first)
    if kind == "binary":
        return _applied(*random.choice(list(BINARY.items())), first, second)
    fold, name = random.choice(list(FOLDS)), random.choice(list(LISTS))
    if inside or random.random() < 0.5:
        return _applied(fold + "({},{})", FOLDS[fold], first, second)
    return (
        f"{fold}({name},{first[0]})",
        lambda x, n, entry: reduce(FOLDS[fold], [*LISTS[name](x), first[1](x, n, entry)]),
    )


def _entrywise(random, d, depth, name):
    """One number for each entry of a list. Some, such as x-x, are the same for all."""
    if not depth or random.random() < 0.2:
        return name, lambda x, n, entry: entry
    first = _entrywise(random, d, depth - 1, name)
    if random.random() < 0.25:
        return _applied(*random.choice(list(UNARY.items())), first)
    if random.random() < 0.15:
        first = _applied("({}-{})", operator.sub, first, first)
    second = random.choice([_entrywise(random, d, depth - 1, name), _term(random, d, depth, name)])
    forms = [*BINARY.items(), *((fold + "({},{})", f) for fold, f in FOLDS.items())]
    return _applied(*random.choice(forms), *random.sample([first, second], 2))


def _folded(random, name, term):
    fold = random.choice(list(FOLDS))

    def f(x, n, entry):
        return reduce(FOLDS[fold], [term[1](x, n, each) for each in LISTS[name](x)])

    return f"{fold}({term[0]})", f


def _statistic(random, name, term):
    form = random.choice(list(STATISTICS))

    def f(x, n, entry):
        return STATISTICS[form]([term[1](x, n, each) for each in LISTS[name](x)])

    return form.format(term[0]), f
