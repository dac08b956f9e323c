import pytest
from reference import INPUTS

import shufflesearch as ss


def test_cycle_notation(saved):
    assert ss.evaluate("f_max", INPUTS / "cycles.txt").value == 10
    assert ss.read_shuffle(saved("id\nσ2 = (0,2)\n(1 2)")).permutations == [
        [1, 2, 3],
        [3, 2, 1],
        [1, 3, 2],
    ]
    assert ss.read_shuffle(saved("(1 2 3)\n(1 3 2)")).permutations == [[1, 2, 3], [1, 3, 2]]
    with pytest.raises(ss.InputError, match="line 2: 2 appears twice"):
        ss.read_shuffle(saved("()\n(1 2)(2 3)"))
