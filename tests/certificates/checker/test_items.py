from itertools import combinations_with_replacement

import pytest

from shufflesearch.api.arguments import pose
from shufflesearch.certificates.checker.items import every_column
from shufflesearch.exact.ticks import no_deadline


@pytest.mark.parametrize(("d", "n"), [(2, 1), (2, 300), (3, 7), (6, 4), (100, 2)])
def test_every_multiset_is_listed_once(d, n):
    columns = every_column(pose("sum(x)", d, n), "multisets", no_deadline)
    assert list(map(tuple, columns.T.tolist())) == list(combinations_with_replacement(range(n), d))
