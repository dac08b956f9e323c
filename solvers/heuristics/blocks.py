"""The paper's arguments as a method: from a random board to a shuffle and a bound."""

from shufflesearch.certificates.proofs import Potentials
from shufflesearch.errors import NotApplicable
from shufflesearch.model.objectives.base import BUILT_IN
from shufflesearch.model.problems.problem import Problem
from shufflesearch.solvers.constructions import CONSTRUCTIONS
from shufflesearch.solvers.core.matching import decompose
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.heuristics.block_moves import ARGUMENTS


def is_derived(problem: Problem) -> bool:
    """Whether the paper only derives a bound, from f_max, in place of moving blocks.

    Raises NotApplicable where it has no argument at all.
    """
    derived = problem.objective == BUILT_IN["f_min"]
    if not derived and problem.objective not in ARGUMENTS:
        raise NotApplicable(
            f"the paper has block-moving arguments for f_max, f_sum and f_min, but none for "
            f"{problem.objective.name}; use solve with the method auto or local"
        )
    if problem.sense == "min" or problem.constrained:
        raise NotApplicable("the paper's block moves only maximise, and obey no constraints")
    return derived


def solve(search: Search) -> None:
    problem = search.problem
    d, n = problem.d, problem.n
    if is_derived(problem):
        from shufflesearch.solvers.heuristics import local

        # f_min ≤ f_max / (d − 1), in the form that the checker takes.
        spread = CONSTRUCTIONS[BUILT_IN["f_max"]].potentials(d, n)
        search.prove(None, Potentials((d - 1) * spread.scale, spread.rows))
        local.solve(search)
        return
    board = search.random_board(search.random)
    search.offer(board)
    for step in ARGUMENTS[problem.objective](board):
        search.tick(len(step.moves))
    search.offer(decompose(board))
    search.prove(None, CONSTRUCTIONS[problem.objective].potentials(d, n))
