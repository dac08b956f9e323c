"""Numbers, lists and comments as Rocq reads them."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import TypeVar

from shufflesearch.exact.numbers import Exact, to_text

T = TypeVar("T")

WIDTH = 100
_LIST_LENGTH = 200  # Rocq's time for a list grows faster than its length, and its stack is small
_NUMERAL_DIGITS = 900


def whole(number: int) -> str:
    digits = f"{Decimal(int(number)):f}"  # str() has a limit on digits
    return f"({digits})" if number < 0 else digits


def entry(number: Exact) -> str:
    """In a list, where it needs no brackets."""
    if number.denominator > 1 and "/" not in (text := to_text(number)):
        return text
    top = whole(number.numerator).strip("()")
    return top if number.denominator == 1 else f"{top} # {whole(number.denominator)}"


def rational(number: Exact) -> str:
    text = entry(number)
    return f"({text})" if number < 0 or "#" in text else text


def comment(text: str, indent: str = "") -> str:
    """Inside a comment, Rocq heeds only the marks of comments and strings."""
    text = "".join(c if c.isprintable() else " " for c in text).replace('"', "'")
    text = re.sub(r"(?<=\()(?=\*)|(?<=\*)(?=\))", " ", text)
    lines = textwrap.wrap(text, WIDTH - 6 - len(indent), break_on_hyphens=False)
    return f"{indent}(* " + f"\n{indent}   ".join(lines) + " *)"


def listed(items: Iterable[str]) -> str:
    return f"[{'; '.join(items)}]"


def pieces(items: Sequence[T]) -> Iterator[Sequence[T]]:
    return (items[start : start + _LIST_LENGTH] for start in range(0, len(items), _LIST_LENGTH))


def joined(lists: Sequence[str]) -> str:
    """The concatenation of any number of lists, one to a line."""
    if len(lists) == 1:
        return lists[0]
    if len(lists) > _LIST_LENGTH:
        return joined([joined(piece) for piece in pieces(lists)])
    return "concat [\n  " + ";\n  ".join(lists) + "]"


def numbers(integers: Iterable[int]) -> str:
    """As the digits of a few numerals, which Rocq reads several times as fast."""
    numerals = [""]
    for k in integers:
        if len(numerals[-1]) > _NUMERAL_DIGITS:
            numerals.append("")
        numerals[-1] += whole(abs(k)) + ("B" if k < 0 else "A")
    lists = [listed(f"0x{each}" for each in piece if each) for piece in pieces(numerals)]
    return f"(numbers {lists[0] if len(lists) == 1 else f'({joined(lists)})'}%digits)"
