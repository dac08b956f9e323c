from fractions import Fraction

import pytest

import shufflesearch as ss
from shufflesearch.files.grids.numbers import decimal_mark, number


def test_the_decimal_mark_is_settled_by_the_file_or_asked_for():
    assert decimal_mark([(1, "1,234"), (2, "0,5")], None, False) == ","
    assert decimal_mark([(1, "1,234"), (2, "2,000.5")], None, False) == "."
    assert number("−1.234,5", ",") == number("-1 234.5", ".") == Fraction(-2469, 2)
    with pytest.raises(ss.InputError, match=r"line 3: '1,234' .* --decimal"):
        decimal_mark([(3, "1,234")], None, False)
