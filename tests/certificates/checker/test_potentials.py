from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st
from reference import DEFINITIONS, NAMES, formula

from shufflesearch.api.arguments import pose
from shufflesearch.certificates.checker.optimum import Checker
from shufflesearch.certificates.proofs import Potentials
from shufflesearch.exact.arrays import integers


@settings(max_examples=400)
@given(st.sampled_from(NAMES), st.integers(2, 4), st.integers(1, 7), st.data())
def test_the_bound_is_that_of_the_definition_and_never_below_the_optimum(name, d, n, data):
    size = data.draw(st.sampled_from([3, 30, 2**58, 2**63, 10**30]))
    scale = data.draw(st.integers(1, size))
    height = 1 if name.startswith("f") else data.draw(st.sampled_from([1, d]))
    row = st.lists(st.integers(-size, size), min_size=n, max_size=n)
    rows = data.draw(st.lists(row, min_size=height, max_size=height))
    u = rows * (d // height)
    excess = max(
        scale * DEFINITIONS[name](x) - sum(u[i][v] for i, v in enumerate(x))
        for x in product(range(n), repeat=d)
    )
    bound = Checker(pose(name, d, n)).bound_from(Potentials(scale, integers(rows)))
    assert bound == (sum(map(sum, u)) + n * excess) // scale >= formula(name, d, n)
    assert (
        Checker(pose(name, d, n, minimize=True)).bound_from(Potentials(scale, integers(rows))) <= 0
    )
