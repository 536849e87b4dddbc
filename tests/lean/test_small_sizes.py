"""Tests the direct Lean proofs at small fixed sizes, for rules that read reports by agent or assign the agents."""

from fractions import Fraction

import pytest

from cflp_verify import Lottery, Outcome, mechanism
from cflp_verify.lean.errors import NoCertificate
from cflp_verify.lean.properties import property_certificate
from cflp_verify.lean.ratios import ratio_certificate
from cflp_verify.model.finding import Finding, Verdict
from cflp_verify.sizes.expression import parse

from .checking import complaints, needs_lean
from .problems import problem_for

PAIR = {"n": 2, "capacities": (1, 1)}


@mechanism
def boss_or_median(x, setting):
    """The paths give lotteries of different shapes."""
    if x[0] <= x[1]:
        return Lottery([(Fraction(1, 3), [x[0]]), (Fraction(2, 3), [sorted(x)[0]])])
    return Lottery([(Fraction(1, 3), [x[0]]), (Fraction(1, 3), [x[1]]), (Fraction(1, 3), [sorted(x)[0]])])


@mechanism
def boss_pulled_left(x, setting):
    return [x[0] - (x[0] - sorted(x)[0]) / 100]


@mechanism(reports="sorted")
def crossed(x, setting):
    return Outcome([x[1], x[0]], [1, 0])


@mechanism
def own_facilities(x, setting):
    half = Fraction(1, 2)
    return Lottery([(half, Outcome([x[0], x[1]], [0, 1])), (half, Outcome([x[1], x[0]], [1, 0]))])


@mechanism
def crowded_on_ties(x, setting):
    return Outcome([x[0], x[1]], [0, 0] if x[0] == x[1] else [0, 1])


def upper_bound(function, objective, bound, **keywords):
    problem = problem_for(function, objective=objective, **keywords)
    return ratio_certificate(problem, parse(bound), False, Finding(Verdict.PROVED))


@needs_lean
@pytest.mark.parametrize(
    ("function", "name", "keywords"),
    [
        (boss_or_median, "truthful", {"m": 1, "n": 2, "domain": (0, 1)}),
        (crossed, "truthful", PAIR),
        (crossed, "feasible", PAIR),
        (own_facilities, "feasible", PAIR),
    ],
)
def test_lean_accepts_a_property(function, name, keywords):
    assert complaints(property_certificate(problem_for(function, **keywords), name)) == ""


@needs_lean
def test_lean_accepts_an_upper_bound_and_no_smaller_one():
    text = upper_bound("dictator", "social", "2", m=1, n=3)
    assert complaints(text) == ""
    assert complaints(text.replace("def bound : Rat := 2", "def bound : Rat := 199/100"))


def test_what_is_false_is_refused():
    with pytest.raises(NoCertificate, match="does not follow"):
        property_certificate(problem_for(boss_pulled_left, m=1, n=3), "truthful")
    with pytest.raises(NoCertificate, match="does not follow"):
        property_certificate(problem_for(crowded_on_ties, **PAIR), "feasible")
    with pytest.raises(NoCertificate, match="does not follow"):
        upper_bound("dictator", "social", "199/100", m=1, n=3)


def test_too_many_agents_are_refused():
    with pytest.raises(NoCertificate, match="at most 12 agents"):
        property_certificate(problem_for("dictator", m=1, n=13), "truthful")
