"""Every built-in function says what it is, has an example that runs, and is in the catalogue."""

import doctest
import inspect
import re

import pytest
from cflp_verify.games import objectives, preferences
from cflp_verify.proofs import adversaries

from cflp_verify import mechanisms
from cflp_verify.reports.catalogue import catalogue_page
from cflp_verify.reports.result import ResultData

BUILT_INS = {
    name: getattr(module, name)
    for module in (mechanisms, preferences, objectives, adversaries)
    for name in module.__all__
}


@pytest.mark.parametrize("documented", [*BUILT_INS.values(), ResultData], ids=lambda each: each.__name__)
def test_the_example_runs(documented):
    names = dict(vars(inspect.getmodule(documented)))
    example = doctest.DocTestParser().get_doctest(documented.__doc__, names, documented.__name__, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted > 0
    assert failed == 0


@pytest.mark.parametrize("name", mechanisms.__all__)
def test_a_mechanism_names_its_source_and_its_parameters(name):
    text = BUILT_INS[name].__doc__
    assert "Source: " in text
    for parameter in list(inspect.signature(BUILT_INS[name]).parameters)[2:]:
        assert f" {parameter}: " in text


def test_the_list_has_one_short_line_for_each_built_in(cli):
    listed = cli("list")[1].partition("Properties")[0]
    lines = [line for line in listed.splitlines() if line.startswith("  ")]
    assert len(lines) == len(BUILT_INS)
    assert max(map(len, lines)) <= 120


def test_the_catalogue_has_a_result_for_every_built_in_mechanism():
    rows = dict(re.findall(r"^\| `([\w-]+)` \|(.*\]\(#.*)$", catalogue_page(), re.MULTILINE))
    assert set(rows) == {name.replace("_", "-") for name in mechanisms.__all__}
    assert "[k·floor(m/2) + 1](#paper-thm2)" in rows["pmm"]
    assert "[feasible: no]" in rows["eig-as-printed"]
