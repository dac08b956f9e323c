from fractions import Fraction

import numpy as np
import pytest
from tables import table_of

from shufflesearch.files.grids import cells, sheets


@pytest.mark.parametrize("spelling", ["%.18e", "%.3f", "%d"])
def test_batches_agree_whether_read_quickly_or_carefully(saved, monkeypatch, spelling):
    monkeypatch.setattr(sheets, "_BATCH", 50)
    monkeypatch.setattr(cells, "_MADE_EXACT", 0)
    rows = [[spelling % x for x in row] for row in np.random.default_rng(0).random((7, 7)) * 99]
    rows[4][2] = "1/3"
    text = "\n".join(f"row {k}," + ",".join(row) for k, row in enumerate(rows))
    assert table_of(saved(text))[0] == [list(map(Fraction, row)) for row in rows]
