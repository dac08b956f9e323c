"""A replay as one web page that needs no other file and no network."""

from __future__ import annotations

import html
import json
from importlib.resources import files
from string import Template

from shufflesearch.errors import LimitError
from shufflesearch.model.shuffles.shuffle import rows_as_given
from shufflesearch.model.shuffles.steps import Argument
from shufflesearch.views.story import caption, conclusion, groups_of_row

MAX_N = 200


def check_size(n: int) -> None:
    if n > MAX_N:
        raise LimitError(f"the replay page has the limit N ≤ {MAX_N}; use --json for larger boards")


def page(replay: Argument) -> str:
    argument = replay.argument or replay
    d, n = replay.problem.d, replay.problem.n
    check_size(n)
    grouped = any(step.group for step in argument.steps)
    data = {
        "n": n,
        "objective": argument.problem.objective.name,
        "start": argument.start,
        "board": (rows_as_given(argument.first) + 1).tolist(),
        "steps": [step.to_json() | {"caption": caption(step, d)} for step in argument.steps],
        "groups": [list(groups_of_row(row, d, n)) for row in range(n) if grouped],
        "permutations": replay.shuffle.permutations,
    }
    assets = files("shufflesearch.views")
    return Template(assets.joinpath("page.html").read_text("utf-8")).substitute(
        title=html.escape(str(replay.problem)),
        conclusion=html.escape(conclusion(replay)),
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        script=assets.joinpath("page.js").read_text("utf-8"),
    )
