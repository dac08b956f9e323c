"""What can go wrong, by whose fault it is."""

from collections.abc import Iterable


class InputError(ValueError):
    """A bad call or unreadable input. The message names the cause and the mend.

    >>> import shufflesearch as ss
    >>> ss.solve("f_min", d=1, n=3)
    Traceback (most recent call last):
    shufflesearch.errors.InputError: d must be a whole number of at least 2, not 1
    """


class LimitError(InputError):
    """Input past a documented limit."""


class NotApplicable(InputError):
    """A method that does not serve this kind of problem."""


class SolverError(RuntimeError):
    """A solver contradicted itself or the checker. This is a bug, never an answer."""


def quoted(value: object) -> str:
    """A user's text as a message may show it: short, with control characters spelled out."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(word: object, known: Iterable[str]) -> str:
    """The start of a sentence that offers the nearest known word, if one is near."""
    from difflib import get_close_matches

    near = get_close_matches(str(word)[:60].lower(), list(known), n=1)
    return f"did you mean {near[0]}? " if near else ""
