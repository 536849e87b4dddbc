"""Code is also run as written, which catches a stand-in that is wrong. Rounding is no such fault."""

import statistics
from itertools import product

import numpy as np
import pytest

from cflp_verify import Lottery, Outcome, check, run
from cflp_verify.tracing.arrays import dispatch


@pytest.fixture
def confuse(monkeypatch):
    """Give one function the stand-in of another."""
    return lambda one, other: monkeypatch.setitem(dispatch.STAND_INS, id(one), dispatch.STAND_INS[id(other)])


@pytest.fixture
def wrong_mean(confuse):
    confuse(np.mean, np.min)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: np.mean(x),
        lambda x: np.random.choice([min(x), np.mean(x)]),
        lambda x: Lottery([(0.5, max(x)), (0.5, np.mean(x))]),
        lambda x: Lottery(np.array([[0.3, max(x)], [0.7, np.mean(x)]])),
        lambda x: max(min(x), np.mean(x) - 1500),
        lambda x: Lottery([(0.5, x[np.argsort(np.abs(np.array(x, float)) * 0)[0]]), (0.5, np.mean(x))]),
        lambda x, cap: np.minimum(np.mean(x), cap),
    ],
)
def test_a_wrong_stand_in_proves_nothing(wrong_mean, function):
    every = "cap" if function.__code__.co_argcount == 2 else None
    result = check(function, n=3, properties="truthful", every=every)
    assert result.verdict == "unknown"
    assert "but as written it gives" in result.reason


def test_nor_in_a_corner_whose_edges_hide_it(wrong_mean):
    def cornered(x):
        return np.mean(x) if 900.9 <= min(x) <= max(x) <= 901 else min(x)

    assert check(cornered, n=3, properties="truthful").verdict == "unknown"


@pytest.mark.parametrize(
    "function",
    [
        lambda x: np.mean(x) if np.any(np.maximum(x, 0.1) == max(*x, 0.1)) else min(x),
        lambda x: np.mean(x) if min(x) == 0.1 * 0 + 700 and max(x) == 701 else min(x),
    ],
)
def test_nor_beside_a_tie_that_rounding_leaves_alone(wrong_mean, function):
    assert check(function, n=3, properties="truthful").verdict == "unknown"


def test_nor_for_many_agents(wrong_mean):
    assert "as written" in check(lambda x: np.mean(x), n=1001, properties="truthful").reason


def test_nor_in_plain_python(confuse):
    confuse(statistics.mean, statistics.median_low)
    assert "as written" in check(lambda x: statistics.mean(x), n=3, properties="truthful").reason


def test_nor_does_it_refute_anything(confuse):
    confuse(np.median, np.mean)
    assert check(lambda x: np.median(x), n=3, properties="truthful").verdict == "unknown"
    assert run(lambda x: np.median(x), profile=[0, 1, 5]).verdict == "unknown"


def test_an_assignment_is_compared_too(wrong_mean):
    def split(x):
        return Outcome([0, 1], [int(v > np.mean(x)) for v in x])

    assert "other chances or assignments" in run(split, m=2, profile=[0, 1, 5]).reason


def test_a_preference_is_compared_too(confuse):
    confuse(np.fabs, np.positive)
    result = check(
        "median", n=3, properties="truthful", preference=lambda position, served_at: np.fabs(position - served_at)
    )
    assert (result.verdict, "as written" in result.reason) == ("unknown", True)


def test_an_array_of_floats_differs_from_one_of_fractions():
    def adds_truths(x):
        a = np.array(x)
        return a.min() if (a[0] <= a.max()) + (a[1] <= a.max()) == 2 else a.mean()

    (result,) = check(adds_truths, n=3, properties="truthful")
    assert (result.verdict, result.details["reports_as"]) == ("refuted", "float")


def _catches(x):
    try:
        return min(x).item()
    except AttributeError:
        return sum(x) / len(x)


@pytest.mark.parametrize(
    "function",
    [
        _catches,
        lambda x: max(np.median(x), -1e6).item(),
        lambda x: float(np.median(x)).item(),
        lambda x: np.min(x) if np.array([2**62, round(x[0]) * 0])[0] * 4 else np.mean(x),
    ],
)
def test_other_rules_of_numpys_numbers(function):
    assert not check(function, n=3, properties="truthful", timeout=4)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: np.min(x) if 1 - min(np.min(x), 0.8) >= 0.2 else np.mean(x),
        lambda x: np.min(x) if np.sum(np.array(x) - np.mean(x)) == 0 else np.mean(x),
        lambda x: min(x) if 0.1 * min(x) + 0.9 * min(x) == min(x) else sum(x),
        lambda x: 0 if float(min(x)) < (0.2 + 0.4) / 2 else 0.6,
        lambda x: 0.2 if float(min(x)) < 0.1 * 3 - 0.05 else 0.3,
        lambda x: np.floor(np.min(x) * 10 + 0.5) / 10,
    ],
)
def test_rounding_stands_in_no_proofs_way(function):
    assert check(function, n=3, properties="truthful")


def test_nor_does_the_order_of_numpys_ties():
    def after_the_least(x):
        return x[(np.argsort(np.array(x, float))[0] + 1) % 4]

    for profile in product((0, 1), repeat=4):
        located = run(after_the_least, profile=profile).outcome.allocations[0].locations
        assert located == (profile[(profile.index(min(profile)) + 1) % 4],)
