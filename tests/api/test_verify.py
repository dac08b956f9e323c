import json
import subprocess
import sys

import pytest
from reference import FIXTURES

import shufflesearch as ss

SAMPLE = FIXTURES / "format1-potentials.json"


def test_every_truncation_is_refused(saved):
    text = SAMPLE.read_text().rstrip()
    for length in range(len(text)):
        with pytest.raises(ss.InputError):
            ss.verify(saved(text[:length]))


@pytest.mark.parametrize(
    "text", ["[" * 100_000, '{"format": 1, "format": 1}', '{"format": 5}', "[1]", "1" * 5000]
)
def test_other_json_is_refused(saved, text):
    with pytest.raises(ss.InputError):
        ss.verify(saved(text))


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("format*.json")), ids=lambda path: path.name)
def test_released_formats_verify_where_no_solver_can_be_imported(path):
    script = (
        "import sys\n"
        "for name in 'ortools scipy networkx shufflesearch.solvers'.split():\n"
        "    sys.modules[name] = None\n"
        "from shufflesearch.cli import main\n"
        "main()"
    )
    run = subprocess.run(
        [sys.executable, "-c", script, "verify", path, "--json"], capture_output=True
    )
    assert run.returncode == 0, run.stderr
    assert json.loads(run.stdout)["optimal"] == ("open" not in path.name)
