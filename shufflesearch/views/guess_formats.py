"""Guessed formulas, as what follows a table in each format. Each is called a conjecture."""

from collections.abc import Callable, Iterator

from shufflesearch.errors import LimitError
from shufflesearch.guessing.guess import Guess
from shufflesearch.guessing.latex import latex
from shufflesearch.views.table_formats import in_latex, in_markdown


def appendix(style: str, guesses: list[Guess]) -> str:
    """CSV has no place for them."""
    if style == "csv":
        return ""
    if style == "bfile":
        return "".join(f"# {line}\n" for each in guesses for line in _lines(each, str, str, str))
    forms: dict[str, list[Callable[[str], str]]] = {
        "text": [str, str, str],
        "markdown": [in_markdown, "`{}`".format, str],
        "latex": [_typewritten, _displayed, "${}$".format],
    }
    return "".join("\n" + "\n".join(_lines(each, *forms[style])) + "\n" for each in guesses)


def _lines(
    guess: Guess,
    name: Callable[[str], str],
    formula: Callable[[str], str],
    inline: Callable[[str], str],
) -> Iterator[str]:
    case = f"{name(guess.objective)}, {inline(f'd = {guess.d}')}"
    if guess.formula is None:
        yield f"No conjecture for {case}."
        yield guess.evidence
        return
    start = inline(f"N = {guess.from_n}")
    yield f"Conjecture for {case}, from {start} on: {formula(guess.formula)}"
    yield guess.evidence
    if guess.generating_function:
        start = inline(f"N = {guess.series_from_n}")
        yield f"Generating function, from {start} on: {formula(guess.generating_function)}"


def _typewritten(text: str) -> str:
    return rf"\texttt{{{in_latex(text)}}}"


def _displayed(formula: str) -> str:
    try:
        return rf"\[ {latex(formula)} \]"
    except LimitError:
        return _typewritten(formula)
