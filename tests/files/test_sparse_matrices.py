import numpy as np
import pytest
from scipy import sparse
from tables import table_of

import shufflesearch as ss

BLOCK = sparse.csr_array([[5, 0], [1, 5]])
PRODUCT = sparse.kron(sparse.eye_array(2), BLOCK, format="csr")


@pytest.mark.parametrize(
    "padded",
    [
        sparse.kron(sparse.eye_array(2), BLOCK),
        sparse.bsr_matrix(PRODUCT, blocksize=(1, 2)),
        PRODUCT.tobsr((4, 4)),
        PRODUCT.todia(),
        sparse.dia_matrix(PRODUCT.T),
    ],
    ids=range(5),
)
def test_padding_is_refused_and_the_advice_settles_it(padded):
    with pytest.raises(ss.InputError, match=r"padding.*tocsr.*eliminate_zeros"):
        ss.solve(tensor=padded, minimize=True)
    settled = padded.tocsr()
    settled.eliminate_zeros()
    assert ss.solve(tensor=settled, minimize=True).value == 20


@pytest.mark.parametrize("form", ["coo", "csr", "csc", "lil", "dok"])
def test_a_stored_zero_is_a_cost_where_nothing_is_padded(form):
    matrix = sparse.coo_array(([0, 4, 7], ([0, 0, 1], [0, 1, 1])))
    assert table_of(matrix.asformat(form))[0] == [[0, 4], [None, 7]]
    assert table_of(matrix.tobsr((1, 1)))[0] == [[0, 4], [None, 7]]


def test_blocks_and_diagonals_without_zeros_are_read():
    blocks = sparse.kron(sparse.eye_array(2), np.array([[5, 2], [1, 5]]), format="bsr")
    assert ss.solve(tensor=blocks, minimize=True).value == 6
    band = sparse.diags_array([[1.0, 2.0], [4.0]], offsets=[0, 1])
    assert table_of(band)[0] == [[1, 4], [None, 2]]
