from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import shufflesearch as ss


def named(costs):
    rows, columns = costs.shape
    return pd.DataFrame(
        costs, [f"Zoë {k}" for k in range(rows)], [f"job {k}" for k in range(columns)]
    )


def test_python_tables_keep_their_masks_and_labels():
    costs = np.array([[1, 9, 4], [2, 8, 0]])
    assert ss.solve(tensor=np.ma.masked_less(costs, 2), minimize=True).value == 6
    assert ss.solve(tensor=sparse.csr_array(costs), minimize=True).assignment == [[1, 3], [2, 1]]
    expected = [["Zoë 0", "job 0"], ["Zoë 1", "job 2"]]
    assert ss.solve(tensor=named(costs), minimize=True).assignment == expected
    assert ss.solve(tensor=named(costs).stack(), minimize=True).assignment == expected
    with pytest.raises(ss.InputError, match=r"entry at \(1, 1\)"):
        ss.solve("sum(x)", values=np.ma.masked_equal(costs, 1))


def test_floats_count_as_their_decimals():
    assert ss.solve(tensor=[[0.1, 0], [0, 0.2]]).value == Fraction(3, 10)
    result = ss.solve(tensor=np.random.default_rng(0).random((6, 6, 6)))
    assert (result.status, result.rounded) == ("certified", True)
    assert "rounded" in result.notes[0]


def test_values_from_python_and_with_a_built_in():
    result = ss.solve("f_max", values={"a": [0, 10], "b": [0.5, 7]})
    assert (result.value, result.integral, result.paper_bound) == (Fraction(33, 2), None, None)
    assert result.table == {"a": [0, 10], "b": [7, Fraction(1, 2)]}
    assert ss.verify(result.certificate).optimal
