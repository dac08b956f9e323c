import pytest

import shufflesearch as ss


def test_the_logarithms_of_a_large_product_wait_for_no_deadline():
    result = ss.solve("prod(x)", 2, 200_000, minimize=True, time_limit=0)
    assert result.status == "feasible"
    assert "summands" not in vars(result.problem.objective.aggregates[200_000])


@pytest.mark.parametrize(
    ("text", "bottleneck"), [("isprime(sum(x))", True), ("gcd(sum(x), 6)", False)]
)
def test_a_function_of_whole_numbers_may_be_taken_of_a_long_sum(text, bottleneck):
    result = ss.solve(text, 3, 150, bottleneck=bottleneck, work_limit=0.1, workers=1)
    assert result.value <= result.bound
    assert ss.verify(result.certificate)
