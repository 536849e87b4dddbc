import json
import os
import shlex
import textwrap

import pytest
from hypothesis import settings

from cflp_verify.cli.main import main

pytest_plugins = ["pytester"]
settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """With CFLP_REQUIRE_LEAN set, as it is in CI, a test that is skipped for want of Lean fails."""
    report = yield
    if report.skipped and os.environ.get("CFLP_REQUIRE_LEAN") and "Lean is not" in str(report.longrepr):
        report.outcome, report.longrepr = "failed", "CFLP_REQUIRE_LEAN is set, but this test found no Lean"
    return report


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Write a user's file into an empty folder, which is the current one."""
    monkeypatch.chdir(tmp_path)

    def write_file(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text), encoding="utf-8")
        return path

    return write_file


@pytest.fixture
def cli(capfd):
    """Run a command. Gives its exit code, and its text or, with --json, its results."""

    def run(command):
        code = main(shlex.split(command))
        out, err = capfd.readouterr()
        assert "Traceback" not in out + err
        return code, json.loads(out)["results"] if "--json" in command else out + err

    return run
