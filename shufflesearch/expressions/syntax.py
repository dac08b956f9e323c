"""The grammar of expressions. Text is parsed here and never given to `eval`.

either     = both {"or" both}
both       = negation {"and" negation}
negation   = "not" negation | comparison
comparison = sum {("<" | "<=" | ">" | ">=" | "==" | "!=") sum}
sum        = product {("+" | "-") product}
product    = signed {("*" | "/" | "//" | "%" | "mod") signed}
signed     = ("+" | "-") signed | atom [("^" | "**") signed]
atom       = number | name | function arguments | "sorted" arguments "[" sum "]"
             | "(" either ")"
arguments  = "(" either {"," either} ")"
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NoReturn

from shufflesearch.errors import InputError, LimitError, suggestion
from shufflesearch.exact import numbers

MAX_LENGTH = 2000
MAX_DEPTH = 40
MAX_SORTED = 120
MAX_TERMS = 100_000  # a median of an even count holds its arguments twice, so nested ones explode

FOLDS = ("sum", "prod", "min", "max", "gcd", "lcm", "xor")
STATISTICS = ("mean", "var", "median", "sorted")
REAL = ("sqrt", "exp", "log", "sin", "cos")
DISCRETE = ("gcd", "lcm", "xor", "isprime", "factorial", "binomial")
"""The functions that have no meaning on an interval of reals."""
_CALLS = ("abs", "floor", "ceil", "mod", "if", "isprime", "factorial", "binomial", *REAL)
_ARGUMENTS = {"mod": "a, b", "binomial": "n, k", "if": "condition, value if true, value if false"}
FUNCTIONS = (*_CALLS, *FOLDS, *STATISTICS)
_LOGIC = ("and", "or", "not")
CONSTANTS = ("pi", "e")
POOLED = "pooled"
"""The name of a fold over lists and single values together."""
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")

_SUBSCRIPT = re.compile(r"\b[xX](?:_(\d+|d)\b|_\{(\d+|d)\}|\[ ?(\d+|d) ?\])", re.ASCII)
_TOKEN = re.compile(
    _SUBSCRIPT.pattern + r"|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[A-Za-z_]\w*"
    r"|\*\*|//|[<>=!]=|\S",
    re.ASCII,
)
_PLAIN = str.maketrans("−·×\xa0\t\n\r", "-**    ")
_MENDS = {
    "=": "write == to compare",
    "|": "write abs(...), or the word or",
    "&": "write and",
    "!": "write not, or factorial(...)",
    "if": "write if(condition, a, b)",
    "xor": "write xor(a, b)",
}
_RELATIONS = str.maketrans({"≤": "<=", "≥": ">=", "≠": "!="})


@dataclass(frozen=True)
class Term:
    """A number, a name, or an operation on `parts`.

    `kind` is "number", "name", a constant, a function, "neg", "^", or a chain: "sum of",
    "product of" or "comparison of", with `signs` between its parts. A term `over` a list name,
    such as pairs, stands for one number for each entry of that list. The kind "sorted" is the
    `number`-th least of its parts, or of the entries of its one part. The first part of an
    "if" is a comparison.
    """

    kind: str
    parts: tuple[Term, ...] = ()
    signs: tuple[str, ...] = ()
    number: numbers.Exact = 0
    name: str = ""
    over: str = ""

    @cached_property
    def size(self) -> int:
        """How many terms it consists of, itself included."""
        return 1 + sum(part.size for part in self.parts)


def mentions(term: Term, *words: str) -> bool:
    """Whether one of these names, functions or signs occurs in the term."""
    own = {term.name, term.kind, *term.signs}
    return not own.isdisjoint(words) or any(mentions(part, *words) for part in term.parts)


def with_number(term: Term, name: str, number: int) -> Term:
    """The term with this number in place of the name."""
    if term.kind == "name" and term.name == name:
        return Term("number", number=number)
    return replace(term, parts=tuple(with_number(part, name, number) for part in term.parts))


def plain(text: str) -> str:
    """An expression's text in ASCII, on one line. Words that it would join are kept apart."""
    spelled = ""
    for piece in re.finditer(_TOKEN.pattern + r"|\s+", text.translate(_PLAIN), re.ASCII):
        word = _respelled(piece[0].translate(_RELATIONS))
        is_joining = spelled[-1:].isalnum() and word[0].isalpha()
        spelled += " " + word if is_joining else word
    return " ".join(spelled.split())


def _respelled(text: str) -> str:
    """x_1, x_{1} and x[1] as x1, and π as pi."""
    return _SUBSCRIPT.sub(lambda found: "x" + "".join(filter(None, found.groups())), text).replace(
        "π", "pi"
    )


def parse(
    text: str,
    names: Mapping[str, str],
    lists: Mapping[str, int],
    hint: str,
    also: Sequence[str] = (),
) -> Term:
    """The term for one number. `names` maps each spelling, in lower case, to its name.

    `lists` has the length of each list, that of x being d. An unknown name gets the `hint`, and a
    suggestion from the names, the functions and `also`.
    """
    if len(text) > MAX_LENGTH or len(plain(text)) > MAX_LENGTH:
        raise LimitError(f"the expression is past the limit of {MAX_LENGTH:,} characters")
    return _Parser(text.translate(_PLAIN), names, lists, hint, also).whole()


class _Parser:
    def __init__(
        self,
        text: str,
        names: Mapping[str, str],
        lists: Mapping[str, int],
        hint: str,
        also: Sequence[str],
    ) -> None:
        self.also = also
        self.text, self.names, self.lists, self.hint = text, names, lists, hint
        self.tokens = [
            (m.start(), _respelled(m[0].translate(_RELATIONS).replace("**", "^")))
            for m in _TOKEN.finditer(text)
        ]
        # Between two operands, mod is the operator.
        for k, ((_, before), (place, token)) in enumerate(pairwise(self.tokens[:]), 1):
            if token.lower() == "mod" and re.fullmatch(r"[\w.]+|[)\]]", before):
                if before.lower() not in _LOGIC:
                    self.tokens[k] = place, "%"
        self.tokens.append((len(text.rstrip()), ""))
        self.at = self.depth = 0
        self.in_list = False

    @property
    def next(self) -> str:
        return self.tokens[self.at][1]

    def take(self) -> str:
        self.at += 1
        return self.tokens[self.at - 1][1]

    def fail(self, cause: str, at: int | None = None) -> NoReturn:
        place = self.tokens[self.at if at is None else at][0]
        start = max(0, place - 50)
        shown = "".join(c if c.isprintable() else "?" for c in self.text[start : place + 25])
        raise InputError(
            f"at character {place + 1}: {cause}\n  {shown}\n  {' ' * (place - start)}^"
        )

    def expect(self, token: str, what: str) -> None:
        if self.next != token:
            mend = ""
            if self.next.lower() in _MENDS:
                mend = f"; {_MENDS[self.next.lower()]}"
            elif re.match(r"[\w(]", self.next) and self.next.lower() not in _LOGIC:
                mend = "; write * to multiply"
            self.fail(f"expected {what}, found {repr(self.next) if self.next else 'the end'}{mend}")

    def whole(self) -> Term:
        term = self.either()
        self.expect("", "an operator")
        if term.over:
            self.fail(f"{term.over} is a list; put it inside sum, prod, min or max", 0)
        if term.size > MAX_TERMS:
            raise LimitError(f"written out, the expression passes the limit of {MAX_TERMS:,} terms")
        return term

    def combine(self, kind: str, parts: list[Term], at: int, signs: tuple[str, ...] = ()) -> Term:
        lists = sorted({part.over for part in parts} - {""})
        if len(lists) > 1:
            self.fail(f"the lists {lists[0]} and {lists[1]} cannot be combined entry by entry", at)
        folds = kind in (*FOLDS, "sorted") and len(parts) == 1
        return Term(kind, tuple(parts), signs, over="" if folds else "".join(lists))

    def chain(self, kind: str, signs: tuple[str, ...], part: Callable[[], Term]) -> Term:
        at, parts, between = self.at, [part()], []
        while self.next in signs:
            between.append(self.take())
            parts.append(part())
        return self.combine(kind, parts, at, tuple(between)) if between else parts[0]

    def either(self) -> Term:
        return self.connected("or", lambda: self.connected("and", self.negation))

    def connected(self, word: str, part: Callable[[], Term]) -> Term:
        """a and b is if(a, b != 0, 0), and a or b is if(a, 1, b != 0)."""
        at, parts = self.at, [part()]
        while self.next.lower() == word:
            self.take()
            parts.append(part())

        def joined(some: list[Term]) -> Term:
            if len(some) == 1:
                return self.truth(some[0], at)
            # Joined in halves, so that a long row is not nested deeply.
            a, b = joined(some[: len(some) // 2]), joined(some[len(some) // 2 :])
            branches = [b, _number(0)] if word == "and" else [_number(1), b]
            return self.combine("if", [self.truth(a, at), *branches], at)

        return joined(parts) if len(parts) > 1 else parts[0]

    def negation(self) -> Term:
        at, count = self.at, 0
        while self.next.lower() == "not":
            self.take()
            count += 1
        term = self.comparison()
        if not count:
            return term
        return self.combine("comparison of", [term, _number(0)], at, ("==" if count % 2 else "!=",))

    def truth(self, term: Term, at: int) -> Term:
        if term.kind == "comparison of":
            return term
        return self.combine("comparison of", [term, _number(0)], at, ("!=",))

    def comparison(self) -> Term:
        return self.chain("comparison of", COMPARISONS, self.sum)

    def sum(self) -> Term:
        return self.chain("sum of", ("+", "-"), self.product)

    def product(self) -> Term:
        return self.chain("product of", ("*", "/", "//", "%"), self.signed)

    def signed(self) -> Term:
        at, self.depth = self.at, self.depth + 1
        if self.depth > MAX_DEPTH:
            raise LimitError(f"the expression is nested past the limit of {MAX_DEPTH} levels")
        if self.next in ("+", "-"):
            term = self.signed() if self.take() == "+" else self.combine("neg", [self.signed()], at)
        else:
            term = self.atom()
            if self.next == "^":
                self.take()
                term = self.combine("^", [term, self.signed()], at)
        self.depth -= 1
        return term

    def atom(self) -> Term:
        at, word = self.at, self.next.lower()
        if (number := numbers.parse(word)) is not None:
            self.take()
            return Term("number", number=number)
        if word in self.names:
            self.take()
            name = self.names[word]
            return Term("name", name=name, over=name if name in self.lists else "")
        if word in CONSTANTS:
            return Term(self.take().lower())
        if word in FUNCTIONS:
            self.take()
            if word in STATISTICS:
                return self.statistic(word, at)
            return self.fold(word, at) if word in FOLDS else self.call(word, at)
        if word in _LOGIC:
            self.fail(f"expected a number or a name, found {self.next!r}; brackets may be missing")
        if word[:1].isalpha() and self.tokens[at + 1][1] == "(":
            near = suggestion(word, FUNCTIONS) or f"choose from {', '.join(sorted(FUNCTIONS))}"
            self.fail(f"unknown function {self.next[:30]!r}; {near.strip()}")
        if word[:1].isalpha():
            near = suggestion(word, [*self.names.values(), *FUNCTIONS, *self.also])
            if re.fullmatch(r"x\d+", word):
                near = ""
            self.fail(f"unknown name {self.next[:30]!r}; {near}{self.hint}")
        if word != "(":
            self.expect("(", "a number, a name or '('")
        return self.bracketed(several=False)[0]

    def call(self, function: str, at: int) -> Term:
        parts = self.bracketed(several=function in _ARGUMENTS)
        if len(parts) != (count := _ARGUMENTS.get(function, "").count(",") + 1):
            how_many = {2: "two", 3: "three"}[count]
            self.fail(f"{function} takes {how_many} arguments: {_ARGUMENTS[function]}", at)
        if function == "if":
            parts[0] = self.truth(parts[0], at)
        return self.combine(function, parts, at)

    def arguments(self) -> tuple[list[Term], bool]:
        """Those of a fold, and whether their entries are pooled.

        Of one argument, a fold runs over a list. Of several, it pools their entries. Only inside a
        fold over a list, as in sum(max(x, 2)), it works entry by entry.
        """
        outer = self.in_list
        self.in_list = outer or not self.has_several_arguments()
        parts = self.bracketed(several=True)
        self.in_list = outer
        lists = {part.over for part in parts} - {""}
        return parts, len(parts) > 1 and bool(lists) and (not outer or len(lists) > 1)

    def fold(self, function: str, at: int) -> Term:
        parts, pooled = self.arguments()
        if function in ("gcd", "lcm"):  # of a single number, each is its absolute value
            parts = [self.combine("abs", [part], at) for part in parts]
        if function == "xor" and len(parts) == 1:  # a single number too must be whole
            parts = [self.combine("xor", [parts[0], _number(0)], at)]
        return self.folded(function, parts, pooled, at)

    def folded(self, function: str, parts: list[Term], pooled: bool, at: int) -> Term:
        if pooled:
            return Term(function, tuple(Term(function, (part,)) for part in parts), name=POOLED)
        return self.combine(function, parts, at)

    def statistic(self, function: str, at: int) -> Term:
        """A mean is a sum over a count, and a median the mean of the one or two middle entries.

        A variance is the mean of the squares less the square of the mean.
        """
        parts, pooled = self.arguments()
        count = len(parts)
        if pooled or count == 1:
            count = sum(self.lists.get(part.over, 1) for part in parts)
        if function in ("mean", "var"):
            mean = self.divided(self.folded("sum", parts, pooled, at), count, at)
            if function == "mean":
                return mean
            *squares, last = (self.combine("^", [each, _number(2)], at) for each in (*parts, mean))
            first = self.divided(self.folded("sum", squares, pooled, at), count, at)
            return self.combine("sum of", [first, last], at, ("-",))
        if pooled:
            self.fail(f"{function} takes one list, or single values", at)
        if count > MAX_SORTED:
            raise LimitError(f"{function} has the limit of {MAX_SORTED} entries, not {count:,}")
        ranks = {(count + 1) // 2, count // 2 + 1} if function == "median" else {self.rank(count)}
        terms = [replace(self.combine("sorted", parts, at), number=k) for k in sorted(ranks)]
        if len(terms) == 1:
            return terms[0]
        return self.divided(self.combine("sum of", terms, at, ("+",)), 2, at)

    def divided(self, term: Term, count: int, at: int) -> Term:
        return self.combine("product of", [term, _number(count)], at, ("/",))

    def rank(self, count: int) -> int:
        self.expect("[", "'[', as in sorted(x)[2]")
        self.take()
        at, k = self.at, _whole_number(self.sum(), self.lists.get("x", 0))
        if k is None or not 1 <= k <= count:
            self.fail(f"the rank must be one of 1..{count}, written with whole numbers and d", at)
        self.expect("]", "']'")
        self.take()
        return k

    def has_several_arguments(self) -> bool:
        depth = 0
        for _, token in self.tokens[self.at :]:
            depth += {"(": 1, ")": -1}.get(token, 0)
            if depth <= 0 or (depth == 1 and token == ","):
                break
        return depth == 1

    def bracketed(self, several: bool) -> list[Term]:
        self.expect("(", "'('")
        self.take()
        parts = [self.either()]
        while several and self.next == ",":
            self.take()
            parts.append(self.either())
        self.expect(")", "')'")
        self.take()
        return parts


def _number(number: int) -> Term:
    return Term("number", number=number)


def _whole_number(term: Term, d: int) -> int | None:
    """The value of a rank such as (d + 1) // 2; None if it is not whole, or not that plain."""
    if term.kind == "number" or term.name == "d":
        number = d if term.name else term.number
        return number.numerator if number.denominator == 1 else None
    parts = [_whole_number(part, d) for part in term.parts]
    if not term.signs or (total := parts[0]) is None:
        return None
    for sign, part in zip(term.signs, parts[1:], strict=True):
        divides = sign == "//" or (sign == "/" and part and total % part == 0)
        if part is None or not (sign in ("+", "-", "*") or (divides and part)):
            return None
        total = (
            total // part
            if divides
            else {"+": total + part, "-": total - part, "*": total * part}[sign]
        )
    return total
