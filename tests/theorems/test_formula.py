"""An expression means in Rocq what it means in plain Python."""

from fractions import Fraction
from random import Random

import grammar
import prover
from reference import ROOT

from shufflesearch.model.objectives.expression import Expression
from shufflesearch.theorems.export import IMPORTS
from shufflesearch.theorems.formula import conditions, formula
from shufflesearch.theorems.spelling import listed, rational

pytestmark = prover.needed
ENTRIES = [-7, -2, -1, 0, 1, 2, 3, Fraction(-3, 2), Fraction(1, 3), Fraction(5, 4)]


def goal(text, x, n, expected):
    term = Expression(text, len(x)).term
    names = {f"x{i}": rational(entry) for i, entry in enumerate(x, 1)}
    names |= {"x": listed(map(rational, x)), "N": n, "d": len(x)}
    lets = "".join(f"let {name} := {value} in " for name, value in names.items())
    defined = " && ".join([*conditions(term), "true"])
    test = f"negb ({defined})"
    if expected is not None:
        test = f"{defined} && Qeq_bool ({formula(term)}) {rational(expected)}"
    return f"Goal ({lets}{test}) = true. vm_compute. reflexivity. Qed.\n"


def accepts(goals, folder):
    vocabulary = (ROOT / "shufflesearch/theorems/rocq/vocabulary.v").read_text("utf-8")
    (folder / "goals.v").write_text(IMPORTS + vocabulary + "".join(goals), "utf-8")
    return prover.coqc(folder / "goals.v") == ""


def test_random_expressions(tmp_path):
    random, goals = Random(0), []
    for _ in range(400):
        x = random.choices(ENTRIES, k=random.randint(2, 4))
        text, f = grammar.expression(random, len(x))
        try:
            expected = f(x, 5)
        except grammar.Undefined:
            expected = None
        goals.append(goal(text, x, 5, expected))
    assert accepts(goals, tmp_path)


def test_precedence_signs_and_zero(tmp_path):
    cases = {
        **{"x1//x2": -4, "x1%x2": 1, "x2%x1": -5, "floor(x1/2)": -4, "ceil(x1/2)": -3},
        **{"-x2^2": -4, "2^-x2": Fraction(1, 4), "x2^3^x2": 512, "x3^x3": 1, "--x1": -7},
        **{"x1*3//x2*5%4": 1, "9//x2//x2": 2, "x1-x2-1": -10, "8/x2/x2": 2, "x1<x3<=x2>1": 1},
        **{"sorted(x)[2]": 0, "median(x1,x2)": Fraction(-5, 2), "sorted(x1,x1,x2)[2]": -7},
        **{
            "gcd(x1,21)": 7,
            "lcm(x2,1/3)": 2,
            "sum(x*sum(x))": 25,
            "sum(x1)": -7,
            "1e-2^2": Fraction(1, 10**4),
        },
        **dict.fromkeys(["0*(1/x3)", "x1%x3", "1//0", "x3^-1", "x1^0.5", "min(1/x)", "x2<1<1/x3"]),
    }
    assert accepts([goal(text, [-7, 2, 0], 3, value) for text, value in cases.items()], tmp_path)
    assert not accepts([goal("x1%x2", [-7, 2], 3, -1)], tmp_path)
