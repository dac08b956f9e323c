"""Every shuffle, evaluated exactly: the oracle that the other methods are tested against."""

from functools import reduce
from itertools import chain, permutations
from math import factorial, prod

import numpy as np

from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import Array, holding, magnitude
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.sizes import check_columns
from shufflesearch.solvers.core.search import Search

MAX_SHUFFLES = 30_000_000
MAX_SLOW_SHUFFLES = 1_000_000
_AT_ONCE = 200_000  # shuffles in one array: a few milliseconds between looks at the clock


def count_shuffles(problem: Problem) -> int:
    """(N!)^(d−1), or a lesser number that is also far past the limit."""
    return factorial(min(problem.n, 20)) ** (problem.d - 1)


def solve(search: Search) -> None:
    problem = search.problem
    d, n = problem.d, problem.n
    _refuse_past(MAX_SHUFFLES, problem, "")
    check_columns(d, n, False)
    gains = _gains(search).reshape(n, -1, n)
    every = np.fromiter(chain.from_iterable(permutations(range(n))), np.int8).reshape(-1, n)
    *middle, last = (
        every[problem.allowed(i)[np.arange(n), every].all(axis=1)] for i in range(1, d)
    )
    combinations = prod(map(len, middle))
    batch = max(1, _AT_ONCE // len(last))
    best = None
    for start in range(0, combinations, batch):
        search.tick(batch * len(last) * n)
        # Each number in the batch names one choice of σ_2..σ_{d−1}; σ_d runs through all of its.
        numbers = np.arange(start, min(start + batch, combinations))
        chosen, index = [], np.zeros((len(numbers), n), np.int64)
        for options in middle:
            numbers, digit = np.divmod(numbers, len(options))
            chosen.append(options[digit])
            index = index * n + chosen[-1]
        totals = reduce(np.add, (gains[c, index[:, c]][:, last[:, c]] for c in range(n)))
        a, b = np.unravel_index(totals.argmax(), totals.shape)
        if best is None or totals[a, b] > best:
            best = totals[a, b]
            rows = np.array([np.arange(n), *(each[a] for each in chosen), last[b]], np.int64)
            search.offer_if_allowed(rows)
        if search.closed:
            return
    search.is_exhausted = True


def _refuse_past(limit: int, problem: Problem, condition: str) -> None:
    if count_shuffles(problem) > limit:
        raise LimitError(
            f"brute force has the limit of {limit:,} shuffles{condition}, and d = {problem.d}, "
            f"N = {problem.n} has ({problem.n}!)^{problem.d - 1}; use the method auto"
        )


def _gains(search: Search) -> Array:
    """sign · f of every column in row-major order, up to a positive factor."""
    problem = search.problem
    d, n = problem.d, problem.n
    columns = np.array([np.arange(n**d) // n**i % n for i in reversed(range(d))], np.int8)
    columns, values = problem.weigh(columns, search.tick)
    if (common := values.over_one_denominator()) is None:
        allowed = np.array(values.tolist(), dtype=object)
    else:
        allowed = holding(2 * n * n * magnitude(common.top) + n, common.top)
    if allowed.dtype == object:
        _refuse_past(MAX_SLOW_SHUFFLES, problem, " where sums pass 64 bits")
    # One column that is not allowed makes a shuffle worse than any other.
    gains = np.full(n**d, -2 * n * np.abs(allowed).max() - 1, allowed.dtype)
    gains[n ** np.arange(d)[::-1] @ columns] = problem.sign * allowed
    return gains
