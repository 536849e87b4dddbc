"""Each operation that traces is compared with its replay, and with the untouched function on floats."""

import bisect
import copy
import enum
import functools
import heapq
import math
import statistics
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from statistics import mean

import numpy as np
import pytest
from numpy import median as imported_median

from cflp_verify import Setting, check, mechanism, ratio
from cflp_verify.provers.faithfulness import disagreement
from cflp_verify.provers.subject import Subject
from cflp_verify.tracing.function import UserFunction


def sorts_in_place(x):
    x.sort()
    return x[len(x) // 2]


def sorts_a_copy(x):
    y = list(x)
    y.sort()
    return y[len(y) // 2]


def sorts_an_array(x):
    y = np.array(x)
    y.sort()
    return y[len(y) // 2]


def sorts_with_a_key(x):
    x.sort(key=lambda v: abs(v - 1), reverse=True)
    return x[1]


def starts_from_infinity(x):
    best = float("inf")
    for v in x:
        best = min(best, v) if v < math.inf else best
    return best


def prints(x):
    print("reports", x, f"first {x[0]}")
    return x[0]


class Side(enum.Enum):
    LEFT = 0
    RIGHT = 1


@dataclass(frozen=True)
class Extreme:
    side: Side

    def __call__(self, x, setting=None):
        if setting is None or self != Extreme(self.side):
            return None
        return min(x) if self.side is Side.LEFT else max(x)


@functools.cache
def middle_index(n):
    return n // 2


OPERATIONS = {
    "arithmetic": lambda x: (2 * x[0] - x[1] + 3) / 4 + -x[2] + (+x[1]),
    "floats": lambda x: 0.1 * x[0] + x[1] * (1 / 3) - 2.5 + x[2] / 0.7,
    "float comparison": lambda x: x[0] if x[1] * 0.1 * 3 == 0.3 else x[2],
    "fractions": lambda x: Fraction(1, 3) * x[0] + Fraction(x[1] + x[2], 2) - Fraction(x[0]),
    "abs": lambda x: abs(abs(x[0] - x[1]) - x[2]),
    "min and max": lambda x: max(min(x), min(x[0], 1), max(x[1:]) - 1, min([], default=-5)),
    "min with a key": lambda x: min(x, key=lambda v: abs(v - 1)),
    "max with a key": lambda x: max(x, key=lambda v: abs(v - 1)),
    "argmin": lambda x: min(range(3), key=lambda i: x[i]),
    "sorted": lambda x: sorted(x)[1],
    "sorted in reverse": lambda x: sorted(x, reverse=True)[0],
    "sorted with a key": lambda x: sorted(x, key=lambda v: abs(v - 1))[1],
    "sorted with a key in reverse": lambda x: sorted(x, key=lambda v: abs(v - 1), reverse=True)[1],
    "sorted with a tuple key": lambda x: sorted(x, key=lambda v: (abs(v - 1), -v))[1],
    "sorted pairs": lambda x: sorted((v, i) for i, v in enumerate(x))[1][1],
    "sorted with constants and repeats": lambda x: sorted([*x, 1, 0.5, x[0], x[1] + x[2]])[3],
    "sorted with infinities": lambda x: statistics.median([*x, -math.inf, math.inf, math.inf, 1]),
    "harmless isinstance": lambda x: max(x[0], 0) if isinstance(x, list) else x[1],
    "sorted by the value": lambda x: sorted(x, key=lambda v: v)[0] + 2 * sorted(x, key=lambda v: v, reverse=True)[0],
    "sorted by the negative": lambda x: (
        sorted(x, key=lambda v: -v)[0] + 2 * sorted(x, key=lambda v: -v, reverse=True)[0]
    ),
    "sorted part": lambda x: sorted(x[1:])[0],
    "sum": lambda x: sum(x) / 3 + sum((v / 2 for v in x[:2]), 1),
    "counting": lambda x: sum(v <= 1 for v in x),
    "equality": lambda x: (x[0] == x[1]) + 2 * (x[1] != x[2]),
    "truth": lambda x: x[0] or x[1],
    "in": lambda x: (x[0] in x[1:]) + 2 * (1 in x),
    "index": lambda x: x.index(max(x)),
    "count": lambda x: x.count(x[2]) + sorted(x).count(min(x)),
    "list comparison": lambda x: int(x == sorted(x)) + 2 * (x[:2] < x[1:]),
    "slices": lambda x: [v + 1 for v in x[::-1]][1],
    "bisect": lambda x: bisect.bisect_left(sorted(x), x[0]) + 4 * bisect.bisect_right(sorted(x), 1),
    "heapq": lambda x: heapq.nsmallest(2, x)[1],
    "statistics.median": lambda x: statistics.median(x) + statistics.median(x[:2]),
    "statistics.median_low": lambda x: statistics.median_low(x[1:]) - statistics.median_high(x[:2]),
    "statistics.mean": lambda x: statistics.mean(x) + mean([x[0], 1]),
    "numpy.sort": lambda x: np.sort(x)[1],
    "numpy.median": lambda x: np.median(x) + imported_median(np.array(x)[:2]),
    "numpy.mean": lambda x: np.mean(x),
    "numpy.clip": lambda x: np.clip(x, 0.5, 1)[0] + np.clip(x[1], x[0], x[2]),
    "numpy arithmetic": lambda x: np.abs(np.array(x) * np.float64(0.5) - 1).sum() + np.max(x) * np.int64(2),
    "isinstance": lambda x: x[0] if isinstance(x[0], Fraction) and isinstance(x, list) else x[1],
    "copy": lambda x: copy.deepcopy(x)[1],
    "cached helper": lambda x: sorted(x)[middle_index(len(x))],
    "callable object": Extreme(Side.LEFT),
    "partial": functools.partial(lambda x, i: x[i], i=2),
    **{
        f.__name__: f
        for f in (sorts_in_place, sorts_a_copy, sorts_an_array, sorts_with_a_key, starts_from_infinity, prints)
    },
}


@pytest.mark.parametrize("reports", ["by_agent", "sorted"])
@pytest.mark.parametrize("name", OPERATIONS)
def test_the_trace_equals_the_run(name, reports):
    user, setting = UserFunction(name, mechanism(reports=reports)(OPERATIONS[name])), Setting(n=3)
    program = Subject(user, setting).encoding().program
    assert not any(leaf.failure for leaf in program.leaves)
    for profile in product(map(Fraction, (-1, 0, 1, 2)), repeat=3):
        assert disagreement(user, program, setting, profile, {}) == ""


@pytest.mark.parametrize(
    "function",
    [
        lambda x: sorted(x)[4],
        sorts_in_place,
        sorts_a_copy,
        statistics.median,
        statistics.mean,
        min,
        np.median,
        lambda x: np.sort(x)[4],
    ],
)
def test_sorting_nine_reports_takes_one_path(function):
    program = Subject(UserFunction("f", function), Setting(n=9)).encoding().program
    assert len(program.paths) == 1
    assert program.reads_only_ranks


def test_sorted_reports_beside_a_named_agent():
    assert check(lambda x: max(x[0], sorted(x)[4]), n=9, properties="truthful")
    assert check(lambda x: (x[0] + sorted(x)[4]) / 2, n=9, properties="truthful").verdict == "refuted"


def test_the_library_median_is_manipulable_at_even_n_and_median_low_is_not():
    assert check(statistics.median, n=4, properties="truthful").verdict == "refuted"
    assert check(statistics.median_low, n=4)


def test_a_float_weight_leaves_no_rounding_in_a_ratio():
    assert ratio(lambda x: sum(x) * (1 / 3), n=3).value == Fraction(4, 3)


def test_tracing_leaves_the_libraries_as_they_were():
    before = (np.sort, statistics.mean, vars(Fraction)["__new__"], set(globals()))
    Subject(UserFunction("f", OPERATIONS["numpy.median"]), Setting(n=3)).encoding()
    assert (np.sort, statistics.mean, vars(Fraction)["__new__"], set(globals())) == before
