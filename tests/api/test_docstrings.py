"""Every public function and class has an example that runs, and the API reference is made from these docstrings."""

import doctest
import re
from pathlib import Path

import pytest

from docs.api_reference import definitions, reference_page

DEFINITIONS = definitions()
DOCS = Path(__file__).parents[2] / "docs"


def assert_runs(example):
    report = []
    doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert not report, "".join(report)


def examples_of(name):
    """Return the doctests of a public name and of its members. They may use every public name."""
    public = {key: value for key, value in DEFINITIONS.items() if key != "list"}
    found = doctest.DocTestFinder().find(DEFINITIONS[name], name, extraglobs=public)
    return [each for each in found if each.examples]


@pytest.mark.parametrize("name", DEFINITIONS)
def test_the_docstring_has_an_example(name):
    assert name in [each.name for each in examples_of(name)]


@pytest.mark.parametrize("name", DEFINITIONS)
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for example in examples_of(name):
        assert_runs(example)


def test_the_introduction_to_the_api_runs():
    blocks = re.findall(r"```pycon\n(.*?)```", (DOCS / "python.md").read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    assert_runs(doctest.DocTestParser().get_doctest("".join(blocks), {}, "python.md", "python.md", 0))


def test_the_api_reference_is_current():
    page = DOCS / "api.md"
    assert page.read_text(encoding="utf-8") == reference_page(), "run: python docs/api_reference.py > docs/api.md"
