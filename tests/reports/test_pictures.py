"""Pictures explain their marks, and the picture in the manual is one that the product draws."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest

from cflp_verify import check, claims, lower_bound, run
from cflp_verify.reports.scene import legend, outcome_panels, sketch_panels, witness_panels
from cflp_verify.reports.svg import witness_svg

COUNTEREXAMPLE = Path(__file__).parents[2] / "docs" / "pictures" / "counterexample.svg"
# The witness is given, since which of several equally small ones `check` finds depends on the version of z3.
READMES_WITNESS = """
[[claim]]
id = "midpoint"
mechanism = "mine.py:midpoint"
property = "truthful"
setting = { n = 2 }
witness = { profile = "0, 1", reported = "0, 2" }
"""


def legend_words(panels):
    return list(legend(panels).values())


def test_the_readmes_picture_is_the_one_on_the_html_page(write):
    """To renew the picture, save `witness_svg(results.witness)` in its place."""
    write("mine.py", "def midpoint(x):\n    return (min(x) + max(x)) / 2\n")
    results = claims(write("mine.toml", READMES_WITNESS))
    saved = COUNTEREXAMPLE.read_text(encoding="utf-8").strip()
    assert saved == witness_svg(results.witness)
    assert saved in results._repr_html_()
    assert ElementTree.fromstring(saved).tag == "{http://www.w3.org/2000/svg}svg"


@pytest.mark.parametrize(
    ("mechanism", "question", "highlighted"),
    [
        ("midpoint", {"n": 2, "properties": "truthful"}, "the liar"),
        ("pmm", {"m": 3, "k": 3, "properties": "strong-gsp"}, "coalition member"),
        ("dictator", {"n": 2, "properties": "anonymous"}, "swapped agent"),
    ],
)
def test_the_legend_says_who_is_highlighted(tmp_path, mechanism, question, highlighted):
    results = check(mechanism, **question)
    results.plot(tmp_path / "plot.svg")
    for picture in (results._repr_html_(), (tmp_path / "plot.svg").read_text(encoding="utf-8")):
        assert highlighted in picture
        assert ("coalition member" in picture) == (highlighted == "coalition member")


def test_an_agent_who_moves_in_a_lower_bound_is_no_liar():
    (result,) = lower_bound(n=2, cost="max", at_least=2)
    assert "agent who moves" in legend_words(sketch_panels(result.narrative.cases[0].sketch))


def test_the_legend_has_only_the_marks_that_occur():
    outcome = run("median", profile="0,1,3").outcome
    assert legend_words(outcome_panels("outcome", outcome, {})) == ["an agent's report", "facility", "is served by"]


def test_a_true_position_does_not_hide_an_agent_who_stands_there():
    witness = check("midpoint", n=2, properties="truthful").witness
    witness = replace(witness, profile=(Fraction(0), Fraction(0)), coalition=(1,))
    witness = replace(witness, after=run("midpoint", profile="0,2").outcome)
    stayer, liar = witness_panels(witness)[1].markers()
    assert (stayer.level, liar.origin_level) == (0, 1)
