"""Stand-ins keep the odd rules of what they stand for, and refuse what it refuses."""

import copy
import functools
import heapq
import importlib
import math
import random
import statistics
import sys
from collections import defaultdict, deque
from fractions import Fraction
from itertools import accumulate, groupby, product

import numpy as np
import pytest

from cflp_verify import Lottery, Outcome, Setting, axiom, check, equivalent
from cflp_verify.provers.faithfulness import disagreement
from cflp_verify.provers.problem import FixedSizeProblem
from cflp_verify.tracing.function import MechanismFunction
from cflp_verify.tracing.library.draws import enumerate_draws
from cflp_verify.tracing.runs import Mode
from cflp_verify.tracing.stand_ins import STAND_INS, calling


def sorts_by_itself(x):
    x.sort(key=lambda v: sum(abs(v - u) for u in x))
    return x[0]


class Near:
    def __init__(self, report):
        self.gap = abs(report)

    def __lt__(self, other):
        return self.gap < other.gap


def grows_a_row(x):
    row, total = min(([v, 1] for v in x), key=lambda each: each[0]), 0
    for entry in row:
        total += entry
        if len(row) < 3:
            row.append(5)
    return total


def counts_in_a_filter(x):
    seen = defaultdict(int)
    return sum(seen[v > 0] for v in x if v > 1) + len(seen)


def _in_place(make):
    def rule(x):
        a = np.array(x, dtype=float)
        other = one = make(a)
        other += a[1]
        return one + a[0]

    return rule


def copies_for_the_order(x):
    a = np.array(x, float)[::2]
    other = a.astype(float, order="C", copy=False)
    other += 1
    return a[0]


def _through_ravel(matrix):
    matrix.ravel()[0] += 1
    return matrix[0, 0]


def _under(error, function):
    def rule(x):
        try:
            return function(x[0] - x[1])
        except error:
            return 9

    return rule


def _counted(count):
    def rule(x):
        a = np.array(x, dtype=float)
        return 0 if ~(count(a >= 0) == 1) else 1

    return rule


ODD = {
    "a key finds the list empty": sorts_by_itself,
    "groups are read in turn": lambda x: max(groupby(sorted(x)), key=lambda group: len(list(group[1])))[0],
    "also in a heap": lambda x: heapq.nlargest(1, groupby(sorted(x)), key=lambda group: len(list(group[1])))[0][0],
    "a heap's ties": lambda x: heapq.nsmallest(2, x, key=Near)[0],
    "a list that grows": grows_a_row,
    "a read that stores": counts_in_a_filter,
    "close to infinity": lambda x: x[int(np.isclose(float(x[0]), np.inf)) + 2 * np.allclose(float(x[0]), 1)],
    "a percentile of ints": lambda x: x[isinstance(np.percentile([round(v) for v in x], 0), float)],
    "a generator is true": lambda x: x[bool(np.any(v > 1 for v in x))],
    "an array of one number": _in_place(lambda a: np.asarray(a[2])),
    "from copy": _in_place(lambda a: np.copy(a[2])),
    "from astype": _in_place(lambda a: np.asarray(a[2]).astype(float)),
    "a number from astype": _in_place(lambda a: a[2].astype(float)),
    "float64 of an array": lambda x: _in_place(np.float64)(x)[0],
    "more axes": lambda x: _in_place(lambda a: np.array(np.asarray(a, order="C"), ndmin=2))(x)[0, 0],
    "the largest of such": lambda x: max(np.asarray(float(x[0])), float(x[1])) + 0,
    "astype with no copy": lambda x: _in_place(lambda a: a.astype(float, "K", "unsafe", True, False))(x)[0],
    "a copy for the order": copies_for_the_order,
    "a flat view of a sort": lambda x: _through_ravel(np.sort(np.array(x, float).reshape(2, 2), axis=0)),
    "a flat copy of a transpose": lambda x: _through_ravel(np.array(x, float).reshape(2, 2).T + 0),
    "of a clipped one": lambda x: _through_ravel(np.clip(np.array(x, float).reshape(2, 2).T, 0, 9)),
    "of one like it": lambda x: _through_ravel(np.zeros_like(np.array(x, float).reshape(2, 2).T)),
    "a view after astype": lambda x: _through_ravel(np.array(x, float).reshape(2, 2).T.astype(float, "C")),
    "from where": _in_place(lambda a: np.where(a[0] < 0, a[2], 1)),
    "from squeeze": _in_place(lambda a: np.squeeze(a[:1])),
    "fmod by zero": _under(ValueError, lambda gap: math.fmod(1, gap) if gap == 0 else gap),
    "pow of zero": _under(ValueError, lambda gap: math.pow(gap, -1)),
    "the sum of a mask": _counted(sum),
    "the count of a mask": _counted(np.count_nonzero),
    "the least of a mask": _counted(np.min),
    "the largest of a mask": _counted(max),
}


@pytest.mark.parametrize("name", ODD)
def test_the_trace_equals_the_untouched_function(name):
    subject = FixedSizeProblem(MechanismFunction(name, ODD[name]), Setting(n=4))
    program = subject.encoding().program
    for profile in product(map(Fraction, (-1, 1, 2)), repeat=4):
        assert disagreement(subject.mechanism, program, subject.setting, profile, {}) == ""
        assert subject.run(profile).allocations[0].locations[0] == pytest.approx(ODD[name](list(profile)))


def reads_the_empty_list(x):
    x.sort(key=lambda v: abs(v - statistics.median_low(x)))
    return x[0]


def stores_a_row_in_a_slot(x):
    y = np.zeros(1)
    y[0] = np.array(x)[:2] if x[0] == 77.7 else x[0]
    return y


def adds_a_matrix(x):
    y = np.zeros(1)
    y += np.array([[x[0]]]) if x[0] == 77.7 else x[0]
    return y


def _behind(test):
    def rule(x):
        a = np.sort(np.array(x, dtype=float))
        return (float(a[1]) if test(a) else a[1]).item()

    return rule


@pytest.mark.parametrize(
    "function",
    [
        reads_the_empty_list,
        stores_a_row_in_a_slot,
        adds_a_matrix,
        lambda x: random.choices(x, cum_weights=accumulate([1] * 4)),
        lambda x: x[math.isclose(x[0], x[1], 0.0)],
        lambda x: x[math.isclose(x[0], x[1], abs_tol=-1)],
        lambda x: Fraction(max(x[0], -1e6), 1),
        lambda x: Fraction(2.0 * x[0], 2),
        lambda x: random.sample(dict(enumerate(x)).values(), 1),
        lambda x: np.random.choice(x, p=(1 / 4 for _ in x)),
        lambda x: random.choices(x, [1] * 4, cum_weights=[1, 2, 3, 4]),
        lambda x: min(x) + 0 * (1 / np.random.choice(3) > 0),
        lambda x: np.min(np.ceil(min(x) / 0.1), 5),
        lambda x: np.clip(min(x), 0) if min(x) == 77.7 else min(x),
        _behind(lambda a: a[0] >= 900.9),
        _behind(lambda a: a[1] == 700.75),
    ],
)
def test_what_raises_is_not_proved_feasible(function):
    assert check(function, n=4, properties="feasible", timeout=4).verdict in ("refuted", "unknown", "error")


def test_a_negative_weight_is_what_python_makes_of_it():
    def draws(x):
        return random.choices(x, [2, -1, 3])

    assert equivalent(draws, lambda x: Lottery([(0.25, x[0]), (0.75, x[2])]), n=3)
    random.seed(0)
    assert statistics.mean(draws([0, 100, 1])[0] for _ in range(2000)) == pytest.approx(0.75, abs=0.04)


def test_a_mask_of_weights_is_what_python_makes_of_it():
    def draws(x):
        return random.choices(x, np.array(x) >= np.min(x))

    assert {draws([0.0, 1.0, 2.0])[0] for _ in range(50)} == {0}
    assert equivalent(draws, lambda x: x[0], n=3)


def test_any_sequence_can_be_shuffled():
    def shuffles(x):
        random.shuffle(queue := deque(x))
        return queue[0]

    assert equivalent(shuffles, lambda x: random.choice(x), n=3)


def test_a_draw_times_numpys_number_compares_as_numpys():
    def inverts(x):
        left = random.random() * np.array([1.0, 3.0]).sum() < 1
        return min(x) if ~left else sum(x) / len(x)

    def adds(x):
        p = np.array([1.0, 1.0])
        return sum(x) / len(x) if (np.random.rand() < p[0]) + (np.random.rand() < p[1]) == 2 else min(x)

    assert check(inverts, n=3, properties="truthful").verdict == "refuted"
    assert equivalent(adds, min, n=3)  # numpy's True + True is True


def test_the_sign_of_zero_is_not_guessed():
    def signed(x):
        return sum(x) / 3 if math.copysign(1, -float(abs(x[0] - x[1]))) < 0 and x[0] == x[1] else min(x)

    assert not check(signed, n=3, properties="truthful", timeout=4)


@pytest.mark.parametrize("make", [np.random.default_rng, np.random.RandomState])
@pytest.mark.parametrize("arguments", [(3,), (3, None, True, [0, 1, 0]), ([1, 2],), ([0.5],), (3, (1,))])
def test_a_draw_has_the_type_that_numpy_gives_it(make, arguments):
    user = MechanismFunction("f", lambda x: min(x))
    with user.running(Mode.UNTOUCHED):
        drawn = {type(value) for _, value in enumerate_draws(lambda: calling(make(0).choice)(*arguments))}
    assert drawn == {type(make(0).choice(*arguments))}


@functools.cache
def _coin():
    return random.random() < 0.5


@functools.cache
def _phantoms(n):
    return [0] * (n - 1)


def extends_a_cached_list(x):
    points = _phantoms(len(x))
    points += x
    return sorted(points)[len(points) // 2]


class Remembers:
    @property
    @functools.lru_cache(maxsize=4)  # noqa: B019
    def phantoms(self):
        return [0]

    @functools.cache  # noqa: B019
    def coin(self):
        return random.random() < 0.5


_REMEMBERS = Remembers()
_SEEDED = random.Random(0)


def adds_to_empty(x):
    total = np.empty(1)
    total += min(x)
    return total


@pytest.mark.parametrize(
    "function",
    [
        lambda x: x[int(np.floor(np.random.rand() * len(x)))],
        lambda x: x[Fraction(random.random()) < 1],
        lambda x: min(x) if _coin() else max(x),
        lambda x: min(x) if copy.deepcopy(_SEEDED).random() > 0.5 else sum(x) / 2,
        lambda x: [0, 0.5][int(2 * min(max(0, min(x)), 1 - sys.float_info.epsilon))],
        adds_to_empty,
        extends_a_cached_list,
        lambda x: _REMEMBERS.phantoms.extend(x) or sorted(_REMEMBERS.phantoms)[1],
        lambda x: min(x) if _REMEMBERS.coin() else max(x),
        lambda x: np.random.choice(x, size=[1]),
        lambda x: x[int(random.random() / np.max(np.abs(np.array(x, float))) < 1)],
        lambda x: min(x) + np.empty(1, bool),
    ],
)
def test_what_has_no_exact_meaning_is_neither_proved_nor_refuted(function):
    assert check(function, n=2, properties="feasible").verdict == "unknown"


@functools.cache
def _kept(kind):
    return iter([1]) if kind == "iterator" else {}


@pytest.mark.parametrize(
    "function",
    [
        extends_a_cached_list,
        lambda x: sum(x) / 2 if next(_kept("iterator"), 0) else min(x),
        lambda x: _kept("dict").setdefault("first", sum(x) / 2),
    ],
)
def test_a_changed_result_of_a_cache_is_state(function):
    assert "what a cache returns" in check(function, n=2, properties="truthful").reason


def test_a_cached_list_that_is_only_read_is_no_state():
    assert check(lambda x: sorted([*x, *_phantoms(6)])[2], n=2)


def test_a_size_may_overflow_a_short_int():
    assert not check(lambda x: sorted(x)[(len(x) * np.int8(1)) // 2], n="n", properties="feasible")


def test_an_empty_array_can_be_filled():
    def by_rank(x):
        order, ranks, places = np.argsort(x), np.empty(len(x), int), np.empty_like(x, dtype=float)
        ranks[order] = np.arange(len(x))
        places[:] = np.sort(x)
        return Outcome(places[[2, 3]], ranks // 3)

    assert check(by_rank, m=2, k=3)


def test_a_plain_fraction_reads_a_float_as_it_was_meant():
    assert check(lambda x, p: sorted(x)[int((1.0 - p) * len(x))], n=5, params={"p": Fraction(4, 5)})
    assert check(lambda x, p: min(x) if p == 0.3 else sum(x), n=2, params={"p": Fraction(3, 10)})
    assert check(lambda x, p: min(x) if max(float(x[0]), p) >= p else sum(x), n=2, params={"p": Fraction(3, 10)})


def test_an_axiom_is_run_as_written_too(monkeypatch):
    @axiom
    def on_a_wrong_axis(rule, x):
        return np.max(min(rule(x).values), 1) >= 0

    @axiom
    def at_the_least(rule, x):
        return rule(x).locations[0] <= np.min(x)

    assert "AxisError" in check("median", n=3, properties=on_a_wrong_axis).reason
    assert check(min, n=3, properties=at_the_least)
    assert check("median", n=3, properties=at_the_least).verdict == "refuted"
    importlib.import_module("cflp_verify.tracing.arrays.dispatch")
    monkeypatch.setitem(STAND_INS, id(np.min), (np.min, lambda a: calling(np.max)(a) + 1))
    assert "as written" in check(lambda x: min(x) + 1, n=3, properties=at_the_least).reason


@pytest.mark.parametrize(("dtype", "given"), [(float, "float"), (object, "fraction")])
def test_an_array_is_shared_as_the_type_of_its_reports_allows(dtype, given):
    def leans(x):
        a = np.sort(x)
        shared = np.asarray(a, dtype=dtype)
        shared += max(0, min(a[1] - a[0], a[2] - a[1]) - 77777)
        return a[1]

    (result,) = check(leans, n=3, properties="truthful")
    assert (result.verdict, result.details.get("reports_as")) == ("refuted", given)


def test_only_an_array_of_floats_can_be_divided_by_zero():
    def gaps(x):
        return min(x) + 0 * len(1 / np.diff(np.sort(x)))

    assert "given as floats" in repr(results := check(gaps, n=3, properties="feasible"))
    assert results


def test_a_short_int_may_overflow():
    assert not check(lambda x: np.floor(np.array(x, float)).astype(np.int32)[0], n=2, properties="truthful", timeout=4)


def test_nan_is_named():
    assert "returned nan" in check(lambda x: np.float64("nan"), n=2).reason


def test_so_may_a_rounded_report_beside_one():
    def nearest(x):
        sites = np.array([0, 2], np.int32)
        return sites[np.argmin((sites - round(x[0])) ** 2)]

    assert "int32" in check(nearest, n=2, properties="feasible", timeout=6).reason


def test_an_array_of_objects_does_not_pass_for_one_of_floats():
    def shares(x):
        a = np.array([float(v) for v in x], dtype=object)
        return a.min() + 0 * len(a / (a[0] - 77))

    assert "ZeroDivisionError" in check(shares, n=2, properties="feasible").witness.story


def _shifts_a_conversion(make):
    def rule(x):
        converted = np.asarray(a := make(x), dtype=float)
        converted += 1
        return a.min() - 1

    return rule


def _stores_floats(x):
    a = np.array(x)
    a[:] = [float(v) for v in x]
    return a


@pytest.mark.parametrize(
    "function",
    [
        _shifts_a_conversion(lambda x: np.array(x) * 1.0),
        _shifts_a_conversion(lambda x: np.ones(len(x)) * x),
        _shifts_a_conversion(lambda x: np.eye(len(x)).dot(x)),
        _shifts_a_conversion(lambda x: np.zeros_like(x) + np.array(x, float)),
        _shifts_a_conversion(_stores_floats),
        lambda x: min(x) + 0 * len(1 / (np.array([0.5]) - x[0])),
    ],
)
def test_what_depends_on_an_array_of_floats_is_covered_for_floats_alone(function):
    for results in (check(function, n=3, properties="truthful"), equivalent(min, function, n=3)):
        assert results
        assert "given as floats" in repr(results)


def test_but_not_if_it_treats_fractions_apart():
    def dispatches(x):
        least = _shifts_a_conversion(lambda x: np.array(x) * 1.0)(x)
        return sum(x) / 3 if isinstance(x[0], Fraction) else least

    (result,) = check(dispatches, n=3, properties="truthful")
    assert (result.verdict, result.details["reports_as"]) == ("refuted", "fraction")


def test_a_verdict_on_numpy_code_says_that_it_speaks_of_floats():
    assert "given as floats" in repr(check(lambda x: np.sort(x)[1].clip(0, 1), n=3))
    assert "floats" not in repr(check(lambda x: sorted(x)[1], n=3))
