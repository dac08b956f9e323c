import shufflesearch as ss


def test_certify_keeps_an_optimal_shuffle_and_beats_a_poor_one():
    mine = ss.Shuffle([[1, 2, 3, 4], [3, 4, 2, 1]])
    assessment = ss.certify("f_max", mine)
    assert (assessment.optimal, assessment.optimum, assessment.result.shuffle) == (True, 8, mine)
    assessment = ss.certify("f_max", [[1, 2, 3, 4], [2, 1, 4, 3]])
    assert (assessment.optimal, assessment.value, assessment.optimum) == (False, 4, 8)
