from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import BOARDS, DEFINITIONS, formula, value

import shufflesearch as ss

boards = st.tuples(st.integers(2, 7), st.integers(1, 12)).flatmap(
    lambda size: st.lists(
        st.permutations(range(1, size[1] + 1)), min_size=size[0], max_size=size[0]
    )
)


def play(record):
    """The columns after each step of a replay's JSON."""
    columns = [list(column) for column in zip(*record["board"], strict=True)]
    for step in record["steps"]:
        for move in step["moves"]:
            if move["from"]:
                columns[move["from"][0] - 1].remove(move["from"][1])
            if move["to"]:
                columns[move["to"][0] - 1].append(move["to"][1])
        yield step, columns


@settings(max_examples=200)
@given(st.sampled_from(["f_max", "f_sum"]), boards)
def test_each_move_keeps_the_invariants_and_gains_what_it_predicts(name, rows):
    d, n = len(rows), len(rows[0])
    record = ss.replay(name, rows).to_json()
    last = record["start"]
    assert last == value(DEFINITIONS[name], rows)
    locked = []
    for step, columns in play(record):
        assert last <= step["value"] == sum(map(DEFINITIONS[name], columns))
        last = step["value"]
        assert {len(column) for column in columns} == {2 if step["relaxed"] else d}
        if step["relaxed"]:
            for end in (min, max):
                assert max(Counter(map(end, columns)).values()) <= d
        else:
            assert Counter(row for column in columns for row in column) == dict.fromkeys(rows[0], d)
        if step["phase"] == "lock":
            locked.append(d - step["group"])
        for k in locked:
            assert sorted(sorted(column)[k] for column in columns) == [
                t // d + 1 for t in range(k * n, k * n + n)
            ]
    assert sorted(map(sorted, columns)) == sorted(
        map(sorted, zip(*record["permutations"], strict=True))
    )
    assert last == record["end"] == ss.solve(name, d, n).value


@pytest.mark.parametrize(
    ("name", "file", "start", "end"),
    [("f_max", "paper-d3-n7.csv", 27, 32), ("f_sum", "paper-d4-n8.csv", 248, 320)],
)
def test_the_papers_examples(cli, name, file, start, end):
    record = cli("replay", name, BOARDS / file, "--json")
    assert (record["start"], record["end"]) == (start, end)
    assert ("relaxed board" if name == "f_max" else "group 1, locked") in cli(
        "replay", name, BOARDS / file
    )


def test_f_min_shows_the_derived_bound_beside_a_shuffle(cli):
    record = cli("replay f_min", BOARDS / "paper-d3-n7.csv", "--json")
    assert (record["argument"]["end"], record["bound"], record["end"]) == (32, 16, 15)
    ((step, columns),) = play(record)
    assert step["value"] == sum(map(DEFINITIONS["f_min"], columns)) == 15
    assert "⌊32/2⌋ = 16" in cli("replay f_min", BOARDS / "paper-d3-n7.csv")
    result = ss.solve("f_min", 3, 7, method="blocks")
    assert (result.value, result.bound, result.status) == (15, 16, "feasible")


@pytest.mark.parametrize("name", ["f_max", "f_sum"])
@pytest.mark.parametrize(("d", "n"), [(2, 1), (5, 3), (7, 1000)])
def test_blocks_is_certified(name, d, n):
    result = ss.solve(name, d, n, method="blocks", seed=n)
    assert (result.value, result.status) == (formula(name, d, n), "certified")


def test_a_large_replay_is_a_summary(cli):
    assert "exchange and lock group 1" in cli("replay f_sum -d 3 -n 100")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("replay g_max -d 3 -n 5", "none for g_max"),
        ("solve f_max -d 3 -n 5 --method blocks --minimize", "only maximise"),
        ("replay f_max -d 3 -n 500 --output page.html", "N ≤ 200"),
        ("replay f_max -d 3 -n 5 --output page.doc", ".html"),
    ],
)
def test_refusals(cli, call, message):
    assert message in cli(call, code=2)
