"""Tests the Lean certificates for the nearest rule, and for group strategyproofness."""

from fractions import Fraction

import pytest

from cflp_verify import Lottery, mechanism
from cflp_verify.lean.errors import NoCertificate
from cflp_verify.lean.properties import property_certificate

from .checking import complaints, needs_lean
from .problems import problem_for

TWO_EQUAL = {"n": "n", "m": 2, "k": "k", "where": "n >= 3, n <= 2*k, k < n"}
HALVES = {"m": 2, "k": "k"}


@mechanism(reports="sorted", assign="nearest")
def first_two_and_last(x, setting):
    return [x[0], x[1], x[-1]]


@mechanism(reports="sorted", assign="nearest")
def sometimes_together(x, setting):
    low, high = x[setting.k - 1], x[setting.k]
    return Lottery([(Fraction(1, 3), [low, high]), (Fraction(2, 3), [high, high])])


@mechanism(reports="sorted", assign="nearest")
def towards_a_point(x, setting, point):
    return [max(x[setting.k - 1], min(point, x[setting.k])), x[setting.k]]


@mechanism(reports="sorted", assign="nearest")
def one_rank_too_low(x, setting):
    return [x[setting.k - 2], x[setting.k - 1]]


@mechanism(reports="sorted", assign="nearest")
def inner_point_moved(x, setting):
    return [x[setting.k - 1] - 1, x[setting.k] + 1]


@mechanism(reports="sorted", assign="nearest")
def extremes(x, setting):
    return [x[0], x[-1]]


@mechanism(reports="sorted", assign="blocks")
def inner_blocks(x, setting):
    return [x[setting.k - 1], x[setting.k]]


def symmetric(x):
    ordered = sorted(x)
    return ordered[0] + ordered[3] == ordered[1] + ordered[2]


def certificate(function, name, **setting):
    return property_certificate(problem_for(function, **setting), name)


@needs_lean
@pytest.mark.parametrize(
    ("function", "name", "setting"),
    [
        ("ig", "strong-gsp", TWO_EQUAL),
        ("ic", "feasible", {"capacities": "k+1,k"}),
        (first_two_and_last, "feasible", {"n": 4, "m": 3, "k": 2}),
        (sometimes_together, "feasible", HALVES),
        (extremes, "feasible", {"m": 2, "k": 2, "given": symmetric}),
        (towards_a_point, "truthful", HALVES | {"every": ["point"], "domain": "0,1"}),
        (inner_blocks, "weak-gsp", HALVES),
        ("two-extremes", "weak-gsp", {"n": "n", "m": 2}),
        ("dictator", "strong-gsp", {"n": 3}),
    ],
)
def test_lean_accepts_the_certificate(function, name, setting):
    assert not complaints(certificate(function, name, **setting))


@pytest.mark.parametrize(
    ("function", "name", "setting"),
    [
        ("eig-as-printed", "feasible", {"n": 5, "capacities": "3,2"}),
        (one_rank_too_low, "feasible", HALVES | {"where": "k >= 2"}),
        (first_two_and_last, "feasible", {"n": 5, "m": 3, "k": 2}),
        (extremes, "feasible", {"m": 2, "k": 2}),
        (extremes, "truthful", {"m": 2, "k": 2, "given": symmetric}),  # a misreport can overfill a facility
        (inner_point_moved, "truthful", HALVES),
        (inner_point_moved, "weak-gsp", HALVES),
        ("percentile", "strong-gsp", {"n": 5, "m": 2, "params": {"p": [Fraction(1, 4), Fraction(3, 4)]}}),
        ("pmm", "strong-gsp", {"m": 3, "k": 3}),
    ],
)
def test_a_false_claim_gets_no_certificate(function, name, setting):
    with pytest.raises(NoCertificate):
        certificate(function, name, **setting)


@needs_lean
def test_lean_rejects_the_proof_for_a_changed_rule():
    text = certificate("im", "feasible", **HALVES)
    rule = "[x (k - 1), x k]"
    assert rule in text
    unguarded = "\n".join(line for line in text.split("\n") if not line.startswith("#guard mechanism"))
    assert complaints(unguarded.replace(rule, "[x 0, x k]", 1))
