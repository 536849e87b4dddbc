"""The files and console sessions in the manual are real."""

import re
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    return re.findall(
        r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if any(kind == "console" for kind, _, _ in blocks(page))],
    ids=lambda page: page.name,
)
def test_sessions_print_what_the_page_shows(page, write, cli):
    for kind, title, text in blocks(page):
        if title:
            write(title, text)
        elif kind == "console":
            command, _, shown = text.partition("\n")
            if "--certify" in command and not shutil.which("lean"):
                pytest.skip("Lean is not on the path; see docs/certificates.md")
            printed = cli(command.removeprefix("$ cflp-verify "))[1]
            # Which of several equally small witnesses comes out depends on the version of z3.
            verdicts = [line for line in shown.splitlines() if line[:1] not in ("", " ")]
            assert verdicts == [line for line in printed.splitlines() if line[:1] not in ("", " ")][: len(verdicts)]
            assert verdicts


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target
