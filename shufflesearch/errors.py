"""What can go wrong, by whose fault it is."""


class InputError(ValueError):
    """A bad call or unreadable input. The message names the cause and the mend."""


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
