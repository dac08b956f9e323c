import csv
from pathlib import Path


def test_from_losses_to_the_worst_and_best_value_at_risk(cli, saved):
    losses = saved("a,b\n" + "".join(f"{k},{(7 * k) % 20 * 10}\n" for k in range(20)))
    call = ["solve sum(x) --bottleneck --json --values", losses, "--level"]
    worst = cli(*call, "0.8 --output tail.csv")
    assert (worst["value"], worst["comonotone"], worst["n"]) == (179, 176, 4)
    assert list(csv.reader(Path("tail.csv").read_text().splitlines()))[-1] == ["19", "160"]
    best = cli(*call, "0.8 --minimize")
    assert (best["value"], best["comonotone"], best["n"]) == (150, 165, 16)
    assert "leaves none of the 20 rows" in cli(*call, "0.99", code=2)
    assert "between 0 and 1" in cli(*call, "99", code=2)
    assert "drop the last row" in cli(
        "solve sum(x) --bottleneck --values", saved("a,b\n1,2\ninf,inf"), code=2
    )
