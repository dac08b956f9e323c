import shufflesearch as ss


def test_the_logarithms_of_a_large_product_wait_for_no_deadline():
    result = ss.solve("prod(x)", 2, 200_000, minimize=True, time_limit=0)
    assert result.status == "feasible"
    assert "summands" not in vars(result.problem.objective.aggregates[200_000])
