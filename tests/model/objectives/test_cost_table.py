import pytest

import shufflesearch as ss


def test_a_function_takes_the_columns_or_their_entries():
    for function in (lambda x: x.prod(axis=1), lambda a, b, c: a * b * c):
        result = ss.solve(function, 3, 5, minimize=True)
        assert (result.value, ss.verify(result.certificate).optimal) == (89, True)
    with pytest.raises(ss.InputError, match="one value for each"):
        ss.solve(lambda x: x.sum(), 3, 5)
    with pytest.raises(ss.InputError, match="overflows"):
        ss.solve(lambda x: x.prod(axis=1) ** 20, 3, 5)
