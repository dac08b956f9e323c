import pytest

import shufflesearch as ss


@pytest.fixture(scope="module")
def mixed():
    """A table with a proved, an unproved and a failed case."""
    table = ss.table("-x1^2*x2 % 7 < 3", 2, [2, 3, 4], jobs=1)
    table.rows[2].result, table.rows[2].error = None, "out of memory"
    table.rows[1].result = ss.solve(table.rows[1].objective, 2, 3, method="local")
    return table


@pytest.mark.parametrize(
    ("style", "parts"),
    [
        ("text", ["1*", "failed", "not proved"]),
        ("csv", ["'-x1^2*x2 % 7 < 3,2,3,max,1,,feasible", "2,4,max,,,failed"]),
        ("markdown", [r"-x1\^2\*x2 % 7 \< 3", r"| 3 | 1\* |", "not proved"]),
        ("latex", [r"-{}x1\textasciicircum{}2*x2 \% 7 \textless{} 3", "3 & $1^*$", "not proved"]),
        ("json", ['"status": "feasible"', '"status": "failed"']),
        ("bfile", ["\n2 0\n# term 3 is left out: not proved\n# term 4"]),
    ],
)
def test_each_format_marks_what_is_unproved_and_escapes_the_expression(mixed, style, parts):
    text = mixed.format(style)
    assert [part for part in parts if part not in text] == []


def test_a_real_optimum_is_written_between_two_decimals():
    least = ss.table("sqrt(x1+x2)", 2, 1, minimize=True).format("csv")
    assert least.splitlines()[1] == "sqrt(x1+x2),2,1,min,1.414213563,1.414213562,feasible"
    assert "1.414213562*" in ss.table("sqrt(x1+x2)", 2, 1).format()


def test_a_bfile_names_an_infeasible_term():
    text = ss.table("sum(1/pairs)", 3, [2, 3], jobs=1).format("bfile")
    assert "# term 2 is left out: no shuffle is allowed" in text


def test_only_a_bfile_of_sums_says_summed():
    for bottleneck in (False, True):
        table = ss.table("f_min", 3, 6, bottleneck=bottleneck)
        assert ("summed" in table.format("bfile")) != bottleneck
        assert table.format("csv").startswith("objective,d,n,sense,value,bound,status\n")
