"""`--certify` and `--export-lean`, from the flag to the report. A script stands in for Lean in all but one test."""

import json
import os
import subprocess
import time
from pathlib import Path

import psutil
import pytest

from cflp_verify import Interrupted, check, claims, paper, ratio
from cflp_verify.api import running
from cflp_verify.audit.shipped import PAPER, shipped_claims
from cflp_verify.lean.errors import NoCertificate
from cflp_verify.model.finding import Finding
from cflp_verify.model.setting import Setting
from cflp_verify.questions.certifying import entry_points, scheduling, writing
from cflp_verify.questions.certifying.drafts import Draft
from cflp_verify.questions.scheduling import Answer
from cflp_verify.sizes.every_m import EveryMFamily
from tests.lean.checking import needs_lean

MEAN = "check mean -n 2 -p truthful"
CLAIM = '[[claim]]\nmechanism = "mean"\nproperty = "truthful"\nsetting = { n = 2 }\nexpect = "refuted"\n'


@pytest.fixture
def lean(write, monkeypatch):
    """Put a script on the path as `lean`. Gives the file in which each of its runs leaves its process id."""

    def install(body=""):
        log = write("bin/runs", "")
        script = write("bin/lean", f"#!/bin/sh\necho $$ >> '{log}'\n{body}\n")
        script.chmod(0o755)
        monkeypatch.setenv("PATH", f"{script.parent}{os.pathsep}{os.environ['PATH']}")
        return log

    return install


@pytest.fixture
def writer(monkeypatch):
    """Replace the layer `lean`, by one that has a file for the scopes that a function accepts."""

    def install(accepts):
        def certificate(context, _finding):
            if not accepts(context.scope):
                raise NoCertificate("out of reach")
            return f"{context.request.source.name} {context.request.question.title} {context.scope}\n-- Proof\n"

        monkeypatch.setattr(writing, "certificate", certificate)

    return install


def index_of(folder):
    return json.loads(Path(folder, "index.json").read_text(encoding="utf-8"))


def is_gone(process_id):
    for _ in range(50):
        if not psutil.pid_exists(process_id) or psutil.Process(process_id).status() == psutil.STATUS_ZOMBIE:
            return True
        time.sleep(0.1)
    return False


@needs_lean
def test_lean_accepts_what_is_exported_and_nothing_that_is_tampered_with(write, cli):
    write("mine.py", "def third(x):\n    return (2 * min(x) + max(x)) / 3\n")
    code, (result,) = cli("check mine.py:third -n 2 -p truthful --certify --export-lean out --json")
    assert (code, result["verdict"], result["certified"]) == (1, "refuted", True)
    (file,) = Path("out").glob("*.lean")
    file.write_text(file.read_text(encoding="utf-8").replace("¬ (", "(", 1), encoding="utf-8")
    assert subprocess.run(["lean", file], capture_output=True).returncode == 1


def test_the_reports_say_what_is_certified(lean, cli):
    lean()
    code, text = cli(f"{MEAN} --certify --html page.html --latex page.tex")
    assert code == 1 and "refuted  certified" in text
    for report in (text, Path("page.html").read_text("utf-8"), Path("page.tex").read_text("utf-8")):
        assert "Lean certifies 1 of 1 result" in report
    assert "certified" not in cli(f"{MEAN} --json")[1][0]


@pytest.mark.parametrize("body", ['echo "$1:3:0: error: no"; exit 1', "echo 'warning: uses `sorry`'", "exit 1"])
def test_a_rejected_file_is_an_error(lean, cli, body):
    lean(body)
    code, (result,) = cli(f"{MEAN} --certify --json")
    assert (code, result["verdict"], result["certified"]) == (2, "error", False)
    assert "Lean rejects" in result["reason"]


@pytest.mark.parametrize("body", ["exec sleep 60", "kill -9 $$", "echo 'error: (deterministic) timeout'; exit 1"])
def test_the_verdict_stands_if_lean_does_not_finish(lean, cli, body):
    log = lean(body)
    code, (result,) = cli(f"{MEAN} --certify --timeout 3 --json")
    assert (code, result["verdict"], result["certified"]) == (1, "refuted", False)
    assert "Lean did not finish" in result["not_certified_because"]
    assert is_gone(int(log.read_text()))


def test_without_lean_nothing_is_run_but_export_works(write, cli, monkeypatch):
    write("mine.py", "open('loaded', 'w')\ndef f(x):\n    return x[0]\n")
    monkeypatch.setenv("PATH", "")
    code, text = cli("check mine.py:f -n 2 --certify")
    assert code == 2 and "conda-forge lean4" in text and not Path("loaded").exists()
    assert "not checked" in cli(f"{MEAN} --export-lean out")[1]
    (entry,) = index_of("out")["results"]
    assert "certified" not in entry and "theorem claim" in Path("out", entry["files"][0]["file"]).read_text("utf-8")


@pytest.mark.parametrize("fault", [lambda: 1 / 0, lambda: os._exit(3), lambda: time.sleep(60)])
def test_a_writer_that_fails_costs_no_verdict(lean, writer, fault):
    log = lean()
    writer(lambda _: fault())
    (result,) = check("median", n=3, properties="truthful", certify=True, timeout=3)
    assert (result.verdict, result.certified, log.read_text()) == ("proved", False, "")
    assert result.certification.reason


def test_one_statement_is_checked_once(lean, write):
    log = lean()
    write("twice.toml", CLAIM + CLAIM.replace("n = 2", 'n = "n"'))
    assert [result.certified for result in claims("twice.toml", certify=True)] == [True, True]
    assert len(log.read_text().split()) == 1


def test_ctrl_c_ends_lean_and_leaves_nothing_certified(lean, writer):
    log = lean('grep -q median "$1" && exec sleep 60; sleep 0.5')
    writer(lambda _: True)

    def interrupt(activity, *_):
        if "Lean" in activity:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as stop:
        check(
            ["median", "leftmost"],
            n=3,
            properties="truthful",
            certify=True,
            export_lean="out",
            jobs=2,
            progress=interrupt,
        )
    assert "interrupted before it was certified" in stop.value.results.unfinished[0].reason
    assert index_of("out")["interrupted"] and not stop.value.results[0].certified
    assert all(is_gone(int(each)) for each in log.read_text().split())


@pytest.mark.parametrize(
    ("accepts", "sizes"),
    [
        (lambda scope: not isinstance(scope, EveryMFamily), "every k, m = 2"),
        (lambda scope: isinstance(scope, Setting), "m = 2, k = 2"),
    ],
)
def test_small_sizes_stand_in_for_all_and_say_so(lean, writer, cli, accepts, sizes):
    lean()
    writer(accepts)
    code, text = cli("check pmm -m m -k k -p feasible --certify --export-lean out")
    (entry,) = index_of("out")["results"]
    assert code == 0 and "certified only at fixed sizes" in text
    assert (entry["certified"], entry["certified_only"][0], len(entry["files"])) == (False, sizes, 3)
    assert Path("out", entry["files"][0]["file"]).read_text("utf-8").startswith("-- This file is weaker than")


def test_a_formula_keeps_its_meaning_at_small_sizes(lean, writer):
    lean()
    writer(lambda scope: isinstance(scope, Setting))
    (result,) = ratio("leftmost", n="2*t + 1", equals="2*t", certify=True)
    assert result and result.certification.only == ["n = 3, m = 1", "n = 5, m = 1", "n = 7, m = 1"]


def test_a_formula_may_name_a_parameter(lean):
    lean()
    (result,) = ratio(lambda x, p: min(x), n="n", where="n>=2", cost="max", params={"p": 2}, equals="p", certify=True)
    assert result.certified


def test_a_function_that_tests_types_is_certified_only_for_the_type_of_its_witness(lean, monkeypatch):
    def untruthful_on_floats(x):
        return sum(x) / len(x) if isinstance(x[0], float) else min(x)

    def truthful_on_both(x):
        return max(x) if isinstance(x[0], float) else min(x)

    lean()
    monkeypatch.setattr(entry_points, "property_certificate", lambda *_: "one rule")
    refuted, proved = check([untruthful_on_floats, truthful_on_both], n=2, properties="truthful", certify=True)
    assert refuted.certified and "max" not in refuted.certification.files[0].text.partition("def rule")[2][:100]
    assert proved and not proved.certified and "several rules" in proved.certification.reason


def test_an_export_replaces_its_own_files_and_no_others(write, cli):
    write("out/Mine.lean", "mine")
    cli("check mean -n 2..3 -p truthful --export-lean out")
    edited, stale = (Path("out", name) for name in index_of("out")["lean_files"])
    edited.write_text("edited")
    cli(f"{MEAN} --export-lean out")
    assert (edited.read_text(), stale.exists()) == ("edited", False)
    assert set(index_of("out")["not_of_this_export"]) == {"Mine.lean", edited.name}
    assert cli(f"{MEAN} --param nonsense --export-lean out")[0] == 2
    assert index_of("out")["lean_files"] == [] and len(list(Path("out").glob("*.lean"))) == 2


def test_an_index_of_something_else_is_not_replaced(write, cli):
    index = write("out/index.json", "{}")
    assert cli(f"{MEAN} --export-lean out")[0] == 2
    assert check("mean", n=2, export_lean="out").verdict == "error" and index.read_text() == "{}"
    assert "already reads or writes" in cli(f"{MEAN} --export-lean both --export-smt both")[1]


def test_a_claim_asks_for_its_own_evidence(lean, write):
    lean()
    keys = 'id = "../odd name"\ncertify = true\nexport_lean = "out"\nlatex = "mean.tex"\n'
    file = write("paper/a.toml", CLAIM + keys + CLAIM)
    for _ in range(2):
        assert [result.certified for result in claims(file)] == [True, False]
    (entry,) = index_of("paper/out")["results"]
    assert entry["files"][0]["file"].startswith("odd-name-mean") and Path("paper/mean.tex").exists()


@pytest.mark.parametrize(
    "key",
    [
        'export_lean = "../out"',
        'export_lean = "link/out"',
        'latex = "../a.tex"',
        'latex = "a.toml"',
        'latex = "my.tex"',
    ],
)
def test_a_claim_writes_neither_outside_its_folder_nor_over_a_file(write, tmp_path, key):
    file, own = write("paper/a.toml", f"{CLAIM}{key}\n"), write("paper/my.tex", "mine")
    Path("paper/link").symlink_to(tmp_path)
    assert claims(file).verdict == "error"
    assert (os.listdir(), own.read_text(), file.read_text()) == (["paper"], "mine", f"{CLAIM}{key}\n")


def test_the_audit_says_how_far_each_theorem_is_certified(lean, writer):
    lean()
    writer(lambda scope: isinstance(scope, Setting) or "k + 1" in str(scope))
    results = paper("thm1", "thm11", certify=True)
    results.write_html("audit.html")
    page = Path("audit.html").read_text("utf-8")
    assert "2 theorems, as corrected: 1 as stated, 1 at fixed sizes" in page and "Lean: at fixed sizes" in page


def test_the_whole_audit_certifies_the_theorems_and_one_setting_of_each_refutation(lean, monkeypatch):
    """Proofs and files are made up here, since only the choice among the claims and the report are tested."""
    expected = [claim.expect for claim in shipped_claims(PAPER) for _ in claim.requests]

    def answer_as_expected(_requests, _options, answers, _stop_early):
        answers.update(enumerate(Answer(Finding(verdict, refused=True), 0.0) for verdict in expected))

    lean()
    monkeypatch.setattr(running, "execute", answer_as_expected)
    monkeypatch.setattr(scheduling, "_drafts", lambda parts, *_, **__: {part: [Draft("proof")] for part in parts})
    results = paper(certify=True)
    certified = [result.claim for result in results if result.certified]
    assert "16 theorems, as corrected: 16 as stated" in results.as_text()
    assert [certified.count(name) for name in ("thm4.max", "thm4.max.every-k", "thm10.social.false")] == [1, 0, 1]
