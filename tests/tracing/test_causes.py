"""A message names the real cause. Code that is no mechanism on a line is not called an infeasible one."""

import random
from fractions import Fraction

import numpy as np
import pytest

from cflp_verify import Lottery, check, ratio, show


def tally(votes):
    boxes = [0] * 5
    for vote in votes:
        boxes[vote] += 1
    return boxes.index(max(boxes))


def unpacks(points):
    return min(first + second for first, second in points)


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda x: sortd(x)[1], "sortd"),  # noqa: F821
        (lambda x: sortd(x)[1] if x[0] == 3.7 else x[0], "sortd"),  # noqa: F821
        (lambda x: np.meidan(x), "meidan"),
        (lambda x: (min(p[0] for p in x), min(p[1] for p in x)), "takes pairs"),
        (unpacks, "takes pairs"),
        (lambda x: np.array(x)[:, 1].min(), "takes pairs"),
        (tally, "whole numbers only"),
        (lambda x: np.bincount(np.array(x)).argmax(), "whole numbers only"),
    ],
)
def test_a_mistake_or_another_model_is_an_error(function, cause):
    for results in (check(function, n=3, domain="0,4"), ratio(function, n=3, domain="0,4")):
        assert [result.verdict for result in results] == ["error"]
        assert cause in results.reason
        assert "not feasible" not in results.reason


def never_set_at_a_tie(x):
    if x[0] < x[1]:
        best = x[0]
    elif x[1] < x[0]:
        best = x[1]
    return best


@pytest.mark.parametrize(
    "function",
    [
        never_set_at_a_tie,
        lambda x: (x[0] if x[0] != x[1] else None) + 1,
        lambda x: sum(x) / (len(x) - 2),
        lambda x: x[5],
        lambda x: x[0] if x[1] != 0.3 else [][0],
    ],
)
def test_a_real_failure_is_still_refuted(function):
    assert check(function, n=2, properties="feasible").verdict == "refuted"


def most_central(points):
    points = np.asarray(points, dtype=float)
    return min(points, key=lambda p: sum(np.linalg.norm(p - q) for q in points))


def by_rows(points):
    count, _ = np.asarray(points).shape
    return np.sort(points, axis=0)[count // 2]


@pytest.mark.parametrize(
    ("function", "says"), [(most_central, True), (by_rows, True), (lambda x: np.sort(x)[1], False)]
)
def test_code_for_any_dimension_is_proved_on_a_line(function, says):
    results = check(function, n=3, properties="truthful")
    assert results
    assert ("on a line" in repr(results)) == says


def test_reports_that_are_not_the_first_argument():
    assert "must be the first" in check(lambda rank, x: sorted(x)[rank], n=3, params={"rank": 1}).reason


def test_an_error_gives_the_values_that_cause_it():
    def any_with_weight(x, w):
        return next((spot for spot, weight in zip(x, w, strict=True) if weight > 0), None)

    reason = check(any_with_weight, n=2, every="w:2", properties="truthful").reason
    weights = reason.partition("with w = ")[2].partition(", ")[0].split(",")
    assert [Fraction(weight) <= 0 for weight in weights] == [True, True]


def hedged(x, delta, lean=0):
    low, high = min(x), max(x)
    middle = (low + high) / 2 + lean * (high - low)
    return Lottery([(delta / 2, low), (delta / 2, high), (delta, middle), (1 - 2 * delta, low)])


@pytest.mark.parametrize("n", [3, "n"])
@pytest.mark.parametrize(
    "given", [lambda x, delta: 0 <= 2 * delta <= 1, lambda x, delta: min(x) >= 0 and 0 <= 2 * delta <= 1]
)
def test_a_precondition_keeps_out_parameters(given, n):
    assert check(hedged, n=n, every="delta", given=given, properties="truthful")
    leaning = check(hedged, n=n, every="delta", given=given, properties="truthful", params={"lean": Fraction(1, 9)})
    assert leaning.verdict == "refuted"
    assert 0 < leaning.witness.params["delta"] <= Fraction(1, 2)


def test_but_not_misreports():
    def fails_outside(x, cap):
        return min(x) if max(x) <= cap else 1 / 0

    assert (
        check(fails_outside, n=2, every="cap", given=lambda x, cap: max(x) <= cap, properties="truthful").verdict
        == "error"
    )


def test_a_negative_probability_is_named():
    reason = check(hedged, n=3, every="delta", properties="truthful").reason
    assert "negative probability" in reason
    assert "with delta = " in reason
    assert show(hedged, n=3, every="delta", given=lambda x, delta: 0 <= 2 * delta <= 1)


class Options:
    __slots__ = "given"

    def __init__(self, **given):
        self.given = given

    def __getattr__(self, name):
        return self.given.get(name)


class Counter:
    __slots__ = ("__count",)

    def __init__(self):
        self.__count = 0

    def __call__(self, x):
        self.__count += 1
        return min(x)


def test_the_scan_for_state_runs_none_of_the_users_code():
    options = Options(rank=1)
    assert check(lambda x: sorted(x)[options.rank], n=3)
    assert "keeps state" in check(Counter(), n=3).reason


def test_recursion_is_blamed_only_where_there_is_some():
    def halve(x, gap):
        return halve(x, gap) if gap == 77.7 else min(x)

    assert "bound the recursion" in check(lambda x: halve(x, x[0]), n=2, properties="feasible").reason


@pytest.mark.parametrize(
    "rule",
    [lambda x: min(x) + 0 * np.fft.fft(x)[0].real, lambda x: min(x) + 0 * np.array(x, dtype=np.float32).sum()],
)
def test_what_is_not_modelled_is_refused_with_its_line(rule):
    reason = check(rule, n=3, properties="feasible").reason
    assert "not modelled" in reason
    assert "test_causes.py:" in reason
    assert "To get a proof" in reason


def test_a_handler_that_only_the_trace_enters_proves_nothing():
    def guarded(x):
        try:
            np.array(x).flat[0] = 0
            return min(x) if x[0] != 77.7 else sum(x)
        except TypeError:
            return min(x)

    assert not check(guarded, n=2, properties="truthful")


def test_a_generator_of_a_class_of_its_own_is_not_taken_for_a_uniform_one():
    class Fixed(random.Random):
        def random(self):
            return 0.9

    fixed = Fixed()
    assert check(lambda x: min(x) if fixed.random() < 0.95 else sum(x), n=2, properties="truthful").verdict != "refuted"
