"""From what a user or a certificate calls an objective to the Objective."""

from typing import Any

from shufflesearch.model.errors import InputError, quoted
from shufflesearch.model.objective import BUILT_IN, Objective, built_in

ObjectiveLike = Any


def as_objective(objective: ObjectiveLike) -> Objective:
    if isinstance(objective, Objective):
        return objective
    if isinstance(objective, str) and (known := built_in(objective)):
        return known
    raise InputError(f"unknown objective {quoted(objective)}; choose from {', '.join(BUILT_IN)}")


def objective_from_json(data: dict[str, Any]) -> Objective:
    return as_objective(data["objective"])
