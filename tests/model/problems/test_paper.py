import shufflesearch as ss


def test_the_papers_bound_is_not_tight():
    result = ss.solve("MIN", 3, 7)
    assert (result.value, result.paper_bound, str(result.integral)) == (15, 16, "15/49")
