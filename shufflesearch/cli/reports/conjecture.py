"""The test of a formula in the terminal."""

from shufflesearch.api.table.conjecture import Check
from shufflesearch.model.shuffles.shuffle import rows_of
from shufflesearch.views.terminal import Block, printable, shuffle_view


def check_view(check: Check) -> list[Block]:
    found = check.counterexample
    if found is None:
        verdict = (
            f"The formula holds in all {check.confirmed:,} proved cases"
            if check.confirmed
            else "The formula is untested"
        )
        if check.undecided:
            verdict += f"; {check.undecided:,} without a proof say nothing"
        return [verdict + "."]
    board = [shuffle_view(found.problem, rows_of(found.shuffle))] if found.shuffle else []
    return [printable(f"Counterexample at {found.problem}: {check.reason}."), *board]
