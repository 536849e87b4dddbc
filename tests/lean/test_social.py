"""Tests the Lean certificates for upper bounds on the social ratio."""

from fractions import Fraction

import pytest

from cflp_verify import Lottery, mechanism, outward
from cflp_verify.lean.errors import NoCertificate
from cflp_verify.lean.ratios import ratio_certificate
from cflp_verify.model.finding import Finding, Verdict
from cflp_verify.sizes.expression import parse

from .checking import complaints, needs_lean
from .problems import problem_for

EVERY_M = {"m": "m", "k": "k", "where": "m >= 2, k >= 2"}
TWO_EQUAL = {"n": "n", "m": 2, "k": "k", "where": "n >= 3, n <= 2*k, k < n"}


@mechanism(reports="sorted")
def lower_quartile(x):
    return x[(len(x) - 1) // 4]


@mechanism(reports="sorted")
def end_or_middle(x):
    return Lottery([(Fraction(1, 2), [x[0]]), (Fraction(1, 2), [(x[0] + x[-1]) / 2])])


@mechanism(reports="sorted")
def median_unless_negative(x):
    return max(0, x[1])


@mechanism(reports="sorted", assign="blocks")
def from_the_left(x, setting, reach=1):
    def right(j, before):
        border = x[j * setting.k - 1]
        return max(x[j * setting.k], border + reach * abs(before - border))

    return outward(setting, 0, [x[0]], right=right)


def at_most(function, bound, **keywords):
    problem = problem_for(function, cost="social", **keywords)
    return ratio_certificate(problem, parse(bound), False, Finding(Verdict.PROVED))


@needs_lean
@pytest.mark.parametrize(
    ("function", "bound", "keywords"),
    [
        ("pmm", "k*floor(m/2) + 1", EVERY_M),
        ("pipm", "2*k - 1", {"m": 3, "k": "k", "where": "k >= 2"}),
        ("ig", "max(n - k - 1, k/(n - k) - 1)", TWO_EQUAL),
        ("two-extremes", "n - 2", {"n": "n", "m": 2, "where": "n >= 3"}),
        (from_the_left, "k*m - 1", EVERY_M),
        (lower_quartile, "3", {"n": "n"}),
        (end_or_middle, "7/4", {"n": 3}),
        (median_unless_negative, "1", {"n": 3, "domain": "0,1"}),
    ],
)
def test_lean_accepts_a_true_bound(function, bound, keywords):
    assert complaints(at_most(function, bound, **keywords)) == ""


@pytest.mark.parametrize(
    ("function", "bound", "keywords"),
    [
        ("pmm", "k*floor(m/2)", EVERY_M),
        ("pipm", "k*floor(m/2) - 1", EVERY_M),
        ("ig", "n - k - 1", TWO_EQUAL),
        ("ig", "k/(n - k) - 1", TWO_EQUAL),
        ("ic", "k - 1", {"capacities": ["k + 1", "k"]}),
        (from_the_left, "k*m - 1", EVERY_M | {"params": {"reach": 2}}),
        (lower_quartile, "299/100", {"n": "n"}),
        (end_or_middle, "174/100", {"n": 3}),
        (median_unless_negative, "1", {"n": 3}),
        ("nearest-site", "299/100", {"n": 2, "sites": "0,1"}),
    ],
)
def test_a_false_bound_gets_no_certificate(function, bound, keywords):
    with pytest.raises(NoCertificate):
        at_most(function, bound, **keywords)


@needs_lean
def test_lean_rejects_a_certificate_whose_bound_is_lowered():
    text = at_most("leftmost", "n - 1", n="n", where="n >= 2")
    lowered = text.replace("Rat := (n : Rat) - 1\n", "Rat := (n : Rat) - 2\n", 1)
    assert lowered != text
    assert complaints(lowered)
