"""`verify --rocq`, with the installed prover and with small programs that stand in for one."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import prover
import psutil
import pytest
from click.testing import CliRunner

import shufflesearch as ss
from shufflesearch.cli import main
from shufflesearch.theorems import export

CLAIM = "the maximum of min(pairs), d = 3, N = 7 is 15"
VALID = f"proof.json: valid: {CLAIM}\n"
ACCEPT = f"print({prover.CLOSED.strip()!r})"
# A script that starts the worker and waits, as the launchers of some installations do.
HANG = """
worker = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)"])
(home / "draft").write_text(f"{os.getpid()} {worker.pid}")
(home / "draft").rename(home / "pids")
worker.wait()
"""


def error_at(line, text):
    message = f'File "./theorem.v", line {line}, characters 0-4:\nError: {text}'
    return f"sys.exit({message!r})"


REJECT = error_at(10**6, "The term has type true = true." + " And so on." * 1000)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Holds a true certificate and a false one. Nothing may stay in the temporary folder."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temporary"))
    monkeypatch.setattr(tempfile, "tempdir", None)
    ss.solve("min(pairs)", 3, 7).certificate.save("proof.json")
    proof = json.loads(Path("proof.json").read_text("utf-8"))
    Path("false.json").write_text(json.dumps(proof | {"value": 16, "bound": 16}), "utf-8")
    yield
    assert not list((tmp_path / "temporary").iterdir())


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Leaves on the PATH only the provers that it is given, as lines of Python."""
    (tmp_path / "bin").mkdir()
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))

    def write(body, name="rocq"):
        path = tmp_path / "bin" / name
        path.write_text(
            f"#!{sys.executable}\n"
            "import os, pathlib, shutil, subprocess, sys\n"
            f"home = pathlib.Path({str(tmp_path)!r})\n"
            "if sys.argv[1] == '--version':\n"
            "    print('The Rocq Prover, version 9.9')\n"
            "    sys.exit()\n"
            "shutil.copy(sys.argv[-1], home / 'seen')\n"
            f"{body}\n",
            "utf-8",
        )
        path.chmod(0o755)
        return path

    return write


def run(words, stdin=None):
    call = ["verify", "--rocq", *words.split()]
    result = CliRunner().invoke(main, call, input=stdin, catch_exceptions=False)
    return result.exit_code, result.stdout, result.stderr


def statuses(entry):
    return [entry["checkers"][name]["status"] for name in ("shufflesearch", "rocq")]


@prover.needed
def test_the_real_prover_accepts_and_ignores_the_current_folder():
    Path("List.vo").write_text("not a library", "utf-8")
    before = set(os.listdir())
    verdict = ss.verify("proof.json", rocq=True)
    assert (verdict.valid, verdict.optimal, verdict.message) == (True, True, CLAIM)
    assert verdict.claim == ss.verify("proof.json").claim
    assert verdict.checkers["rocq"]["theorem"] == "maximum_is 15"
    assert verdict.checkers["rocq"]["version"][0].isdigit()
    assert set(os.listdir()) == before


@prover.needed
def test_the_real_prover_catches_what_a_faulty_checker_lets_through(monkeypatch):
    monkeypatch.setattr("shufflesearch.api.verify.check", lambda claim: None)
    code, printed, _ = run("false.json --output false.v")
    assert code == 1
    assert "false.json: REJECTED by Rocq " in printed
    assert "the checkers disagree" in printed
    assert "maximum_is 16" in Path("false.v").read_text("utf-8")


@prover.needed
@pytest.mark.parametrize(
    ("name", "text", "status", "cause"),
    [
        ("IMPORTS", "From Coq Require Import Absent.\n", "failed", "libcoq-stdlib"),
        ("IMPORTS", "Unknown Command.\n", "failed", "before the certificate"),
        ("_CLOSING", "\nAdmitted.\nPrint Assumptions optimum.\n", "rejected", "Axioms: optimum"),
    ],
)
def test_the_real_provers_complaints_are_understood(name, text, status, cause, monkeypatch):
    monkeypatch.setattr(export, name, text)
    verdict = ss.verify("proof.json", rocq=True)
    assert (verdict.valid, statuses(verdict.to_json())) == (False, ["accepted", status])
    assert cause in verdict.message


def test_each_verdict_in_text_and_in_json(install):
    install(ACCEPT)
    assert run("proof.json") == (0, f"{VALID}proof.json: accepted by Rocq 9.9: maximum_is 15\n", "")
    report = json.loads(run("proof.json --json")[1])
    assert (report["valid"], report["value"]) == (True, 15)
    assert report["checkers"] == report["certificates"][0]["checkers"]
    assert report["checkers"] == {
        "shufflesearch": {"status": "accepted", "message": CLAIM},
        "rocq": {
            "status": "accepted",
            "message": prover.CLOSED.strip(),
            "theorem": "maximum_is 15",
            "version": "9.9",
        },
    }


def test_rocq_is_preferred_to_coqc_and_each_gets_its_own_arguments(install):
    install(f"assert sys.argv[1:] == ['theorem.v']; {ACCEPT}", "coqc")
    assert ss.verify("proof.json", rocq=True)
    install("sys.exit(1)", "coqc")
    install(f"assert sys.argv[1:] == ['compile', 'theorem.v']; {ACCEPT}")
    assert ss.verify("proof.json", rocq=True)


def test_a_relative_path_warnings_and_standard_input(install, monkeypatch):
    install(f"os.write(2, b'Warning: \\xff\\n'); {ACCEPT}")
    monkeypatch.setenv("PATH", "bin")
    assert run("-", stdin=Path("proof.json").read_text("utf-8"))[0] == 0


def test_with_no_prover(install):
    code, printed, error = run("proof.json --output proof.v")
    assert (code, printed) == (2, "")
    assert "apt-get install coq libcoq-stdlib" in error
    assert not Path("proof.v").exists()
    with pytest.raises(ss.InputError, match="neither rocq nor coqc"):
        ss.verify("proof.json", rocq=True)
    assert "checkers" not in ss.verify("proof.json").to_json()


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        ("", "failed", "without printing"),
        ("print('Not Closed under the global context')", "failed", "without printing"),
        (f"{ACCEPT}; sys.exit(3)", "failed", "exit code 3"),
        ("os.kill(os.getpid(), 9)", "failed", "signal 9"),
        ("sys.exit('cannot load a shared library')", "failed", "cannot load a shared library"),
        ("print('Error: Anomaly'); sys.exit(129)", "failed", "Anomaly"),
        (error_at(10**6, "Stack overflow."), "failed", "memory or stack"),
        (error_at(10**6, "Out of memory."), "failed", "memory or stack"),
        (error_at(4, "Cannot find a physical path bound to"), "failed", "libcoq-stdlib"),
        (error_at(200, "No such lemma."), "failed", "line 200, before the certificate"),
        (REJECT, "rejected", "disagree"),
        (f"{ACCEPT}; {REJECT}", "rejected", "disagree"),
        (f"{ACCEPT}; print('Axioms:\\ncheat : False')", "rejected", "cheat : False"),
    ],
    ids=lambda value: value[:30],
)
def test_nothing_else_counts_as_accepted(install, body, status, cause):
    install(body)
    code, printed, error = run("proof.json")
    assert code == {"rejected": 1, "failed": 2}[status]
    assert printed.startswith(VALID)
    (line,) = (printed.removeprefix(VALID) + error).splitlines()
    assert cause in line
    assert len(line) < 600
    report = json.loads(run("proof.json --json")[1])
    assert (report["valid"], report["optimal"]) == (False, False)
    assert statuses(report) == ["accepted", status]


def test_a_prover_that_cannot_start(install):
    install("").write_text("#!/no/such/interpreter\n", "utf-8")
    code, printed, error = run("proof.json")
    assert (code, printed) == (2, VALID)
    assert "cannot run" in error


def test_a_rejected_certificate_is_not_sent_to_rocq(install):
    install(ACCEPT)
    code, printed, _ = run("false.json --output false.v")
    assert code == 1
    assert "REJECTED" in printed
    assert "Rocq was not asked" in printed
    verdict = ss.verify("false.json", rocq=True)
    assert (verdict.valid, verdict.message) == (False, ss.verify("false.json").message)
    assert not Path("seen").exists()
    assert not Path("false.v").exists()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ss.solve("sqrt(x1)*x2", 2, 4), "only rational"),
        (lambda: ss.solve("max(pairs)", 5, 21), "21^5 columns"),
        (lambda: ss.limit("max(pairs)", 2), "no other limits"),
    ],
)
def test_what_cannot_be_a_theorem_still_gets_our_verdict(install, make, cause):
    install(ACCEPT)
    make().certificate.save("other.json")
    code, printed, error = run("other.json --output other.v")
    assert code == 2
    assert printed.startswith("other.json: valid: ")
    assert cause in error
    assert "save the certificate" not in error
    verdict = ss.verify("other.json", rocq=True)
    assert (verdict.valid, statuses(verdict.to_json())) == (False, ["accepted", "unsupported"])
    assert not Path("other.v").exists()


@pytest.mark.parametrize("body", [ACCEPT, REJECT, "sys.exit(3)"], ids=["yes", "no", "crash"])
def test_the_output_is_the_text_that_rocq_saw(install, body):
    install(body)
    run("proof.json --output kept.v")
    assert Path("kept.v").read_bytes() == Path("seen").read_bytes()


def test_one_file_does_not_cost_the_others_their_verdicts(install, saved):
    install(ACCEPT)
    ss.limit("max(pairs)", 2).certificate.save("limits.json")
    code, printed, _ = run("absent.json limits.json false.json proof.json --json")
    report = json.loads(printed)
    assert (code, report["valid"]) == (2, False)
    assert [entry["valid"] for entry in report["certificates"]] == [False, False, False, True]
    assert [statuses(entry) for entry in report["certificates"][1:]] == [
        ["accepted", "unsupported"],
        ["rejected", "skipped"],
        ["accepted", "accepted"],
    ]
    assert run("false.json proof.json")[0] == 1


def is_alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_until(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("waited in vain")


def stopped(script, number, *words):
    """The exit code and JSON of a script that gets this signal while the prover runs."""
    heed = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    call = [sys.executable, "-c", heed + script, *words]
    with subprocess.Popen(call, stdout=subprocess.PIPE) as process:
        wait_until(Path("pids").exists)
        process.send_signal(number)
        printed, _ = process.communicate(timeout=60)
    pids = [int(word) for word in Path("pids").read_text("utf-8").split()]
    wait_until(lambda: not any(map(is_alive, pids)))
    return process.returncode, json.loads(printed)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_prover_and_keeps_the_verdicts_so_far(install, number):
    install(HANG)
    words = ["verify", "--rocq", "--json", "false.json", "proof.json", "proof.json"]
    code, report = stopped("from shufflesearch.cli import run; run()", number, *words)
    assert (code, report["valid"]) == (128 + number, False)
    assert [statuses(entry) for entry in report["certificates"]] == [
        ["rejected", "skipped"],
        ["accepted", "interrupted"],
    ]


def test_ctrl_c_in_python(install):
    install(HANG)
    script = (
        "import json, shufflesearch as ss\n"
        "try:\n"
        "    ss.verify('proof.json', rocq=True)\n"
        "except ss.Interrupted as stop:\n"
        "    print(json.dumps(stop.result.to_json()))"
    )
    _, report = stopped(script, signal.SIGINT)
    assert (report["valid"], statuses(report)) == (False, ["accepted", "interrupted"])
