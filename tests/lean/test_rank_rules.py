"""Tests the certificates for properties of rules that read ranks, where agents fill blocks or choose freely."""

from fractions import Fraction

import pytest

from cflp_verify import Lottery, mechanism, outward
from cflp_verify.lean.errors import NoCertificate
from cflp_verify.lean.properties import property_certificate
from tests.lean.checking import complaints, needs_lean
from tests.lean.problems import problem_for

EVERY_N = {"m": 1, "n": "n"}
TWO_BLOCKS = {"m": 2, "k": "k"}
EVERY_M = {"m": "m", "k": "k"}
SPARE_ROOM = {"n": "n", "capacities": ["c1", "c2"], "where": "c1 < n <= c1 + c2"}


@mechanism(reports="sorted", assign="blocks")
def inner_point(x, setting):
    return [x[setting.capacities[0] - 1], x[setting.capacities[0]]]


@mechanism(reports="sorted", assign="blocks")
def crossed(x, setting):
    return [x[setting.k], x[setting.k - 1]]


@mechanism(reports="sorted", assign="blocks")
def inner_or_leftmost(x, setting):
    return Lottery([(Fraction(1, 3), [x[setting.k - 1], x[setting.k]]), (Fraction(2, 3), [x[0], x[0]])])


@mechanism(reports="sorted")
def shy_of_negatives(x, setting):
    if x[0] < 0:
        return [x[0] - 1]
    return [x[0]]


@mechanism(reports="sorted")
def fails_on_negatives(x, setting):
    assert x[0] >= 0
    return [x[0]]


def from_the_left(stretch):
    @mechanism(reports="sorted", assign="blocks")
    def rule(x, setting):
        def right(j, before):
            last = x[setting.k * j - 1]
            return max(x[setting.k * j], last + stretch(j) * abs(before - last))

        return outward(setting, 0, [x[0]], right=right)

    return rule


def not_negative(x):
    return min(x) >= 0


CHAIN = from_the_left(lambda j: 1)
BENT_CHAIN = from_the_left(lambda j: Fraction(999, 1000) if j == 29 else 1)


@needs_lean
@pytest.mark.parametrize(
    ("function", "name", "setting"),
    [
        ("pmm", "feasible", EVERY_M),
        ("nearest-site", "feasible", EVERY_N | {"sites": [0, 1, 3]}),
        ("two-extremes", "truthful", {"m": 2, "n": "n"}),
        ("left-right-middle", "truthful", EVERY_N),
        ("left-right-middle", "ascending", {"m": 1, "n": "d"}),  # the statement calls a draw d
        (shy_of_negatives, "truthful", EVERY_N | {"given": not_negative}),
        (inner_point, "truthful", SPARE_ROOM),
        (CHAIN, "truthful", EVERY_M),
        (CHAIN, "anonymous", EVERY_M),
        ("ic", "anonymous", {"capacities": ["k + 1", "k"]}),
        (inner_or_leftmost, "feasible", TWO_BLOCKS),
        (inner_or_leftmost, "ascending", TWO_BLOCKS),
        (inner_point, "serves-nearest", SPARE_ROOM),
    ],
)
def test_lean_accepts(function, name, setting):
    assert not complaints(property_certificate(problem_for(function, **setting), name))


@pytest.mark.parametrize(
    ("function", "name", "setting"),
    [
        ("midpoint", "feasible", EVERY_N | {"sites": [0, 1]}),
        (fails_on_negatives, "feasible", EVERY_N),
        ("midpoint", "truthful", EVERY_N),
        (shy_of_negatives, "truthful", EVERY_N),
        ("block-medians", "truthful", TWO_BLOCKS),
        ("block-medians", "anonymous", TWO_BLOCKS),
        ("block-medians", "serves-nearest", TWO_BLOCKS),
        ("dictator", "anonymous", {"m": 1, "n": 3}),
        (crossed, "ascending", TWO_BLOCKS),
        (BENT_CHAIN, "truthful", EVERY_M),
        (BENT_CHAIN, "anonymous", EVERY_M),
    ],
)
def test_a_false_claim_has_no_certificate(function, name, setting):
    with pytest.raises(NoCertificate):
        property_certificate(problem_for(function, **setting), name)


@needs_lean
def test_lean_rejects_a_certificate_whose_rule_is_changed():
    text = property_certificate(problem_for("median", **EVERY_N), "truthful")
    unguarded = text[: text.index("\n#guard ")] + text[text.index("\ndef Claim") :]  # the proof alone must notice
    assert not complaints(unguarded)
    assert complaints(unguarded.replace("[x ((n - 1) / 2)]", "[x 0 / 2 + x (n - 1) / 2]", 1))
