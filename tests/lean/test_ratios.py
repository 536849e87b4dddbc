"""Tests the Lean certificates for the max ratio, and for the worst cases of both ratios."""

from dataclasses import replace
from fractions import Fraction

import pytest

from cflp_verify import Lottery, mechanism, outward
from cflp_verify.lean.errors import NoCertificate
from cflp_verify.lean.ratios import ratio_certificate
from cflp_verify.model.finding import Finding, Verdict
from cflp_verify.provers.problem import FixedSizeProblem
from cflp_verify.provers.ratios.verdicts import RatioClaim, decide_ratio
from cflp_verify.sizes.expression import parse
from cflp_verify.sizes.family import sizes_of

from .checking import complaints, needs_lean
from .problems import problem_for

EVERY_N = {"n": "n", "where": "n >= 2"}
EVERY_M = {"m": "m", "k": "k", "where": "m >= 2, k >= 2"}


@mechanism(reports="sorted")
def end_or_middle(x):
    return Lottery([(Fraction(1, 2), [x[0]]), (Fraction(1, 2), [(x[0] + x[-1]) / 2])])


@mechanism(reports="sorted")
def trails(x):
    return min(x[0] + 1, (x[0] + x[1]) / 2)


@mechanism(reports="sorted")
def strays_in_a_crowd(x):
    return x[0] if len(x) < 50 else 2 * x[0] - x[-1]


@mechanism(reports="sorted", assign="blocks")
def block_starts(x, setting):
    return outward(setting, 0, [x[0]], right=lambda j, _: x[j * setting.k])


def certificate(function, objective, formula=None, exact=True, **keywords):
    """At symbolic sizes the formula is taken on trust, so that a false one reaches the writer."""
    problem, claimed = problem_for(function, objective=objective, **keywords), formula and parse(formula)
    if isinstance(problem, FixedSizeProblem):
        finding = decide_ratio(RatioClaim(claimed, exact), problem, sizes_of(problem.setting))
    else:
        finding = Finding(Verdict.PROVED, value=formula, attained=True)
    return ratio_certificate(problem, claimed, exact, finding)


def claim_in(text):
    return text[text.index("def Claim") : text.index("-- Proof")]


@needs_lean
@pytest.mark.parametrize(
    ("function", "objective", "formula", "keywords", "relation"),
    [
        (end_or_middle, "max", "3/2", EVERY_N, "RatioAttained"),
        ("leftmost", "social", "n - 1", EVERY_N, "RatioAttained"),
        (block_starts, "max", "2", EVERY_M, "RatioAttained"),
        ("ic", "max", None, {"capacities": [3, 2]}, "RatioAttained"),
        (trails, "max", None, {"n": 2}, "RatioAtLeast"),
        ("percentile", "max", None, {"n": 3, "m": 2, "params": {"p": [0, 0]}}, "RatioInfinite"),
    ],
)
def test_lean_accepts_an_exact_ratio(function, objective, formula, keywords, relation):
    text = certificate(function, objective, formula, **keywords)
    assert relation in claim_in(text)
    assert ("RatioAtMost" in claim_in(text)) == (relation != "RatioInfinite")
    assert not complaints(text)


@needs_lean
@pytest.mark.parametrize("wrong", ["199/100", "201/100"])
def test_lean_rejects_a_changed_ratio(wrong):
    text = certificate("median", "max", n=3)
    assert "def bound : Rat := 2\n" in text
    assert complaints(text.replace("def bound : Rat := 2\n", f"def bound : Rat := {wrong}\n"))


def test_an_upper_bound_is_stated_alone():
    text = certificate("median", "max", "3", exact=False, n=3)
    assert "def bound : Rat := 3\n" in text
    assert "RatioAttained" not in claim_in(text)


def test_a_claim_that_is_too_high_gets_the_true_ratio():
    text = certificate("median", "max", "3", n=3)
    assert "The true ratio, 2, is stated below" in text
    assert "def bound : Rat := 2\n" in text


def test_the_worst_case_may_choose_the_parameters():
    text = certificate("clamped-prediction", "max", "2", every=["prediction"], **EVERY_N)
    assert "∃ param_prediction : Rat, RatioAttained" in claim_in(text)


@pytest.mark.parametrize(
    ("function", "objective", "formula", "exact", "keywords"),
    [
        (end_or_middle, "max", "149/100", False, EVERY_N),
        (end_or_middle, "max", "151/100", True, EVERY_N),
        (strays_in_a_crowd, "max", "2", False, EVERY_N),
        ("median", "max", "2", True, {"n": "n"}),  # a single agent pays nothing
        ("leftmost", "social", "n", True, EVERY_N),
        ("clamped-prediction", "max", "1", False, EVERY_N | {"every": ["prediction"]}),
        ("pmm", "max", "199/100", False, EVERY_M),
        (block_starts, "max", "201/100", True, EVERY_M),
    ],
)
def test_a_false_ratio_is_refused(function, objective, formula, exact, keywords):
    with pytest.raises(NoCertificate):
        certificate(function, objective, formula, exact, **keywords)


def test_other_measures_are_refused():
    problem, finding = problem_for("median", objective="max", n=3), Finding(Verdict.PROVED, value=Fraction(2))
    with pytest.raises(NoCertificate, match="additive"):
        ratio_certificate(problem.scored_by(problem.game.objective, True), None, True, finding)
    with pytest.raises(NoCertificate, match="sum and of the maximum"):
        ratio_certificate(problem_for("median", objective="squares", n=3), None, True, finding)
    with pytest.raises(NoCertificate, match="not known"):
        ratio_certificate(problem, None, True, replace(finding, verdict=Verdict.REFUTED, details={"lower_bound": True}))
