"""A number that no term can hold stops a proof only where the outcome needs it. Sets of reports are here too."""

import logging
import math
import statistics
from dataclasses import dataclass

import numpy as np
import pytest

from cflp_verify import check, equivalent


@dataclass
class Summary:
    place: float
    statistic: float


def spread(x):
    centre = sum(x) / len(x)
    return math.sqrt(sum((v - centre) ** 2 for v in x) / len(x))


STATISTICS = {
    "by hand": spread,
    "a power": lambda x: sum((v - x[0]) ** 2 for v in x) ** 0.5,
    "statistics": lambda x: statistics.stdev(x) / math.sqrt(len(x)),
    "numpy": lambda x: round(float(np.std(x, ddof=1)), 3),
    "scores": lambda x: ((np.array(x) - np.mean(x)) / np.std(x)).mean(),
    "a logarithm": lambda x: math.log(1 + spread(x)) + math.exp(-abs(x[0])),
    "the largest score": lambda x: np.abs((np.array(x) - np.mean(x)) / (np.std(x) + 1e-9)).max(),
    "a norm": lambda x: np.linalg.norm(np.array(x) - np.median(x)),
}


@pytest.mark.parametrize("name", STATISTICS)
def test_a_statistic_that_never_reaches_the_outcome(name):
    def rule(x):
        summary = Summary(sorted(x)[2], STATISTICS[name](x))
        print(f"the statistic is {summary.statistic:.3f}")
        return summary.place

    assert check(rule, n=5)


@pytest.mark.parametrize(
    "use",
    [
        lambda x, s: min(x) + 0 * s,
        lambda x, s: min(x) if s < 10**9 else sum(x),
        lambda x, s: min(x) if s or x[0] != 77 else sum(x),
        lambda x, s: min(*x, s + 10**9),
        lambda x, s: [min(x), 1 / (s - 77)][0],
        lambda x, s: [min(x), math.sqrt(10**9 - s)][0],
    ],
)
def test_one_that_is_needed_stops_the_proof_with_its_line(use):
    result = check(lambda x: use(x, spread(x)), n=3, properties="feasible")
    assert result.verdict == "unknown"
    assert "math.sqrt at test_opaque_numbers.py" in result.reason


@pytest.mark.parametrize("function", [math.sqrt, math.log])
def test_an_unused_root_can_still_raise(function):
    witness = check(lambda x: [min(x), function(x[0] + 7777)][0], n=2, properties="feasible").witness
    assert "ValueError" in witness.story
    assert witness.profile[0] <= -7777


class Logs:
    logger = logging.getLogger("rule")

    def __call__(self, x, verbose=True):
        self.logger.debug(f"the least is {min(x)}")
        self.logger.warning("the spread is %.3f around %.3f", spread(x), min(x))
        if verbose: print(f"{max(x)}")  # fmt: skip  # noqa: E701
        return min(x)


def reads_its_text(x):
    if str(x[0]) == "77": print(x[0]); return sum(x)  # fmt: skip  # noqa: E701, E702
    return min(x)


def test_logs_do_not_stop_a_proof_but_reading_text_does():
    assert check(Logs(), n=3)
    assert "into text" in check(reads_its_text, n=2, properties="feasible").reason


def distinct(x):
    ordered = sorted(x)
    return [v for i, v in enumerate(ordered) if i == 0 or ordered[i - 1] < v]


def sorts_a_list_of_a_set(x):
    values = list(set(x))
    values.sort()
    return values[len(values) // 2]


@pytest.mark.parametrize(
    ("with_a_set", "without"),
    [
        (lambda x: sorted(set(x))[-1], max),
        (lambda x: sorted({v + 1 for v in x})[len(set(x)) // 2], lambda x: distinct(x)[len(distinct(x)) // 2] + 1),
        (sorts_a_list_of_a_set, lambda x: distinct(x)[len(distinct(x)) // 2]),
        (lambda x: sum(set(x)) / len(set(x)), lambda x: sum(distinct(x)) / len(distinct(x))),
        (lambda x: max(set(x) | {0}), lambda x: max(*x, 0)),
        (lambda x: int(x[0] in {x[1], x[2]}), lambda x: int(x[0] in x[1:3])),
    ],
)
def test_a_set_of_reports(with_a_set, without):
    assert equivalent(with_a_set, without, n=4)


@pytest.mark.parametrize("rule", [lambda x: next(iter(set(x))), lambda x: max(set(x), key=x.count)])
def test_the_order_of_a_set_is_not_guessed(rule):
    assert "no defined place" in check(rule, n=3, properties="feasible").reason


def test_a_root_is_not_taken_to_be_outside_a_set():
    def rule(x):
        low, middle, high = sorted(x)
        is_geometric = 100 < low < high and math.sqrt(low * high) in set(x)
        return (low + high) / 2 if is_geometric else middle

    result = check(rule, n=3, properties="truthful")
    assert result.verdict == "unknown"
    assert "needs the value of math.sqrt" in result.reason


@pytest.mark.parametrize(
    "raises",
    [
        lambda x: math.exp(x[0]),
        lambda x: 1 / math.exp(-abs(x[0])),
        lambda x: 1 / float(np.exp(-abs(x[0]))),
        lambda x: 2.0 ** x[0],
        lambda x: math.sin(np.log(abs(x[0] - 37.25))),
        lambda x: 1 / int(np.isfinite(np.exp(x[0]))),
    ],
)
def test_an_unused_statistic_that_overflows_or_vanishes_is_not_passed_over(raises):
    assert check(lambda x: [min(x), raises(x)][0], n=2, properties="feasible").verdict in ("refuted", "unknown")


def test_an_exponential_within_its_range_does_not_stop_a_proof():
    assert check(lambda x: [min(x), 1 / (1 + math.exp(x[0]))][0], n=2, domain=(0, 700), properties="feasible")
