"""One rule for rounding, in mechanisms, preferences and probabilities; and what a witness says of floats."""

import math
from fractions import Fraction

import numpy as np
import pytest

from cflp_verify import Lottery, check, equivalent, preference, ratio
from cflp_verify.model.rounding import are_close, same_distribution


def softmax(x, tilt=0):
    weights = [math.exp(-sum(abs(c - v) for v in x)) + tilt * i for i, c in enumerate(x)]
    total = 0
    for weight in weights:
        total += weight
    return Lottery([(weight / total, c) for weight, c in zip(weights, x, strict=True)])


def test_rounded_probabilities_get_the_margin_and_no_more():
    assert check(softmax, n=3, domain="0,1", properties="anonymous").verdict == "unknown"
    assert check(softmax, n=3, domain="0,1", properties="anonymous", params={"tilt": 0.001}).verdict == "refuted"
    assert equivalent(softmax, lambda x: softmax(x[::-1]), n=3, domain="0,1").verdict == "unknown"


@preference
def diagonal(position, served_at):
    return math.dist((position, position), (served_at, served_at))


@pytest.mark.parametrize("name", ["truthful", "weak-gsp", "anonymous"])
def test_so_does_a_rounded_preference(name):
    assert check("left-right-middle", n=2, properties=name, preference=diagonal).verdict == "unknown"


def test_a_real_gain_shows_through_a_rounded_preference():
    assert check("mean", n=2, properties="truthful", preference=diagonal).verdict == "refuted"


def test_the_margin_is_a_millionth_of_the_largest_number():
    assert are_close(10**9, 10**9 + 1000)
    assert not are_close(10**9, 10**9 + 1001)
    assert are_close(0, Fraction(1, 10**6))
    one, other = (
        [([Fraction(0)], share), ([Fraction(1)], 1 - share)] for share in (Fraction(1), 1 - Fraction(1, 10**7))
    )
    assert same_distribution(one, other, Fraction(1, 10**6))
    assert not same_distribution(one, other, Fraction(0))


def nudged(size):
    def rule(x):
        s = sorted(x)
        return s[1] + size * (s[2] - s[1])

    return rule


@pytest.mark.parametrize("size", [1e-8, 1e-13])
def test_floats_are_not_said_to_hide_what_they_show(size):
    witness = check(nudged(size), n=3, properties="truthful").witness
    assert witness.caveats == ()
    (liar,), rule = witness.coalition, nudged(size)
    true, lied = ([float(v) for v in row] for row in (witness.profile, witness.reported))
    assert abs(rule(lied) - true[liar]) < abs(rule(true) - true[liar])


def test_a_witness_in_exact_arithmetic_only_says_so_first():
    def at_three_tenths(x):
        return sum(x) / 2 if x[0] == 0.1 and x[0] + 0.2 == 0.3 else min(x)

    results = check(at_three_tenths, n=2, properties="truthful")
    assert "exact arithmetic only" in repr(results).splitlines()[1]
    assert "exact arithmetic only" in results[0].to_json()["notes"][0]


def around_the_lake(is_nearer):
    def rule(x):
        wish = sorted(x)[1]
        if not 0.3 < wish < 0.6:
            return wish
        return 0.6 if is_nearer(0.6 - wish, wish - 0.3) else 0.3

    return rule


@pytest.mark.parametrize(
    "is_nearer",
    [
        lambda a, b: a < b - 1e-9,
        lambda a, b: b - a > 1e-12,
        lambda a, b: a < b and not math.isclose(a, b),
        lambda a, b: a < b and not np.isclose(a, b),
        lambda a, b: a + Fraction(1, 10**9) < b,
    ],
)
def test_a_witness_through_a_tolerance_says_so(is_nearer):
    results = check(around_the_lake(is_nearer), n=3, domain="0,1", properties="truthful")
    assert results.verdict == "refuted"
    assert any("tolerance" in each and "test_rounding.py" in each for each in results.witness.caveats)


def test_a_tolerance_is_not_blamed_for_another_fault():
    def mean_unless_together(x):
        return x[0] if abs(max(x) - min(x)) < 1e-9 else sum(x) / len(x)

    assert check(mean_unless_together, n=3, properties="truthful").witness.caveats == ()
    assert ratio(mean_unless_together, n=3).witness is not None


def test_nothing_of_pythons_is_changed_during_a_run():
    def looks(x):
        return min(x) if Fraction.__add__.__module__ == Fraction.__new__.__module__ == "fractions" else sum(x)

    assert check(looks, n=2, properties="truthful")


def test_a_site_in_single_precision_is_no_witness():
    def rule(x):
        return np.array([0.1, 0.7], dtype=np.float32)[int(min(x) > 0.4)]

    result = check(rule, n=2, sites=(0.1, 0.7), properties="feasible")
    assert result.verdict == "unknown"
    assert "the error of a rounded constant" in result.reason
    assert check(rule, n=2, sites=(0.1, 0.71), properties="feasible").verdict == "refuted"
