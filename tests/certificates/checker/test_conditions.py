import copy
import json
import re

import numpy as np
import pytest
from reference import ROOT
from sample_trees import proof

import shufflesearch as ss
from shufflesearch.certificates.checker.conditions import congruent
from shufflesearch.certificates.proofs import Congruence, Rejected
from shufflesearch.model.sizes import MAX_MODULUS


def euler(**changes):
    page = (ROOT / "docs" / "certificates.md").read_text("utf-8")
    certificate = json.loads(re.findall("```json(.+?)```", page, re.DOTALL)[-1])
    certificate["proof"]["nodes"][0]["congruences"][0] |= changes
    return certificate


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"residue": 1}, "residue"),
        ({"residue": 6}, "residue"),
        ({"modulus": 5, "pi": [0, 1, 1, 1, 1]}, "residue"),
        ({"modulus": 6, "residue": 0, "pi": [0, 1, 1, 1, 1, 1]}, "does not rule out"),
        ({"numbers": [[1, 2, 3, 1]]}, "residue"),
        ({"pi": [0, 0, 1, 0]}, "subadditive"),
        ({"pi": [1, 1, 1, 1]}, "0 at 0"),
        ({"pi": [0, -1, 1, 2]}, "subadditive"),
        ({"pi": [0, 2**62, 2**63 + 1, 2**62]}, "subadditive"),
        ({"pi": [0, 0, 0, 0]}, "does not rule out"),
    ],
)
def test_a_wrong_congruence_is_rejected(changes, cause):
    assert ss.verify(euler()).optimal
    assert cause in ss.verify(euler(**changes)).message


@pytest.mark.parametrize(
    "changes",
    [
        {"modulus": 0},
        {"numbers": [[1, 2, 3, 4]]},
        {"numbers": [[1, 2, 3, -4]]},
        {"pi": [0, 1, 1]},
        {"residue": -2},
    ],
)
def test_a_malformed_congruence_is_refused(changes):
    assert not ss.verify(euler(**changes))


def test_a_congruence_proves_no_more_than_is_true():
    certificate = euler()
    certificate |= {"bound": 2, "value": 1, "permutations": [[1, 2, 3, 4]] * 3}
    assert "does not rule out" in ss.verify(certificate).message


@pytest.mark.parametrize("kind", ["congruences", "box"])
def test_the_new_branchings_are_written_in_format_3(kind):
    assert proof(kind)["format"] == 3


def test_a_box_with_another_limit_is_rejected():
    certificate = copy.deepcopy(proof("box"))
    next(node for node in certificate["proof"]["nodes"] if "box" in node)["box"]["most"] = 17
    assert not ss.verify(certificate)


def test_gomorys_function_is_exact_at_the_greatest_modulus():
    m = MAX_MODULUS
    numbers, need = np.array([m - 1, m // 2]), np.array([2**40, 1])
    held = np.array([[0, 1]] * 99)
    condition = congruent(Congruence(m, numbers, m // 2), need, np.arange(2), held)
    assert condition.g.numbers.tolist() == [99 * (m // 2), (m // 2) ** 2]
    assert condition.least == (m // 2) ** 2
    with pytest.raises(Rejected):
        congruent(Congruence(m, numbers, 0), need, np.arange(2), held)
