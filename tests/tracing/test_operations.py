"""Each operation in the table means the same in a trace, in an exact run, and to the real library."""

import math
import random
import statistics
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from functools import partial
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest
from tracing.operations import GROUPS, draws
from tracing.operations.page import page
from tracing.operations.python import sorts_a_copy, sorts_in_place
from tracing.operations.rows import Example, function_named

import cflp_verify.tracing.arrays.dispatch  # noqa: F401  # it registers numpy's stand-ins
from cflp_verify import Setting, check, mechanism, ratio
from cflp_verify.provers.faithfulness import point_of
from cflp_verify.provers.problem import FixedSizeProblem
from cflp_verify.symbolic.paths import Untraceable
from cflp_verify.tracing.arguments import as_reports
from cflp_verify.tracing.function import MechanismFunction
from cflp_verify.tracing.input_types import InputTypes
from cflp_verify.tracing.library.draws import enumerate_draws
from cflp_verify.tracing.stand_ins import STAND_INS

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")  # numpy's, about nan and empty arrays

ROWS = [row for group in GROUPS for row in group.rows]
# Every order of three reports, and ties at either end. All are exact as floats. An example takes the first n.
PROFILES = [
    (-1.5, 0.5, 2.25, 1),
    (0, 2, 1, -1.5),
    (0.5, -1, 2.5, 0.5),
    (1, 2.25, -0.5, 2.25),
    (2.5, -1.5, 0, 0.5),
    (2, 1, 0, 2.25),
    (0.5, 0.5, 2, 0.5),
    (1, 1, -1, 1),
    (1.5, 0, 1.5, -1),
    (2, 0, 0, 1),
    (-2.5, -0.5, -0.5, -0.5),
    (0, 0, 0, 0),
]
SAMPLES = 1500


def examples(wanted):
    return [
        pytest.param(
            group,
            example,
            id=f"{row.name}-{index}",
            marks=pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < example.numpy, reason="numpy is too old"),
        )
        for group in GROUPS
        for row in group.rows
        for index, example in enumerate(row.examples)
        if wanted(group, example)
    ]


def described(value, typed, numbers):
    """All that can be seen of a result, as text with a `{}` for each number. Those are added to `numbers`."""
    kind = type(value).__name__ if typed else ""
    if value is None or isinstance(value, (str, type)):
        return str(value)
    if isinstance(value, (list, tuple)):
        return f"{kind}({', '.join([described(part, typed, numbers) for part in value])})"
    if hasattr(value, "__len__"):
        return f"{kind} {value.dtype} {value.shape} {described(list(value.ravel()), typed, numbers)}"
    if not math.isfinite(value):
        return f"{kind} {value}"
    numbers.append(value)
    return kind + " {}"


def shown(text, numbers):
    """To ten digits, which floats get right."""
    return text.format(*(f"{round(float(number), 10) + 0:.10g}" for number in numbers))


def really(example, x):
    """A direct call on plain numbers, in which the product has no part."""
    try:
        result = (example.meant or example.function)(list(x))
    except Exception as error:
        return "raises " + type(error).__name__
    return shown(described(result, example.typed, numbers := []), numbers)


def as_a_mechanism(example, m):
    """A mechanism returns m numbers. Here the first spells the description, which is traced along with the example."""
    function, typed = example.function, example.typed

    def located(x):
        text = described(function(x), typed, numbers := [])
        return [int.from_bytes(text.encode()), *numbers, *[0] * (m - 1 - len(numbers))]

    return located


def read_back(locations):
    spelling, *numbers = locations
    return shown(int(spelling).to_bytes(10_000).lstrip(b"\0").decode(), numbers)


class Modelled:
    """A function's trace and its exact runs. Neither falls back on the untouched function: a refusal is raised.

    Both give a lottery, as a dict from descriptions to their probabilities.
    """

    def __init__(self, example, results, number, reports="by_agent"):
        m = 1 + max(result.count(",") + 1 for result in results)  # room for the longest of the real results
        self.user = MechanismFunction("f", mechanism(reports=reports)(as_a_mechanism(example, m)))
        self.user.input_types, self.setting = InputTypes(number, fixed=True), Setting(n=example.n, m=m)
        self.program = FixedSizeProblem(self.user, self.setting).traced()

    def traced(self, x):
        point = point_of(tuple(map(Fraction, x)), {})
        leaf, lottery = self.program.leaf_at(point), Counter()
        for draw in leaf.draws:
            lottery[read_back(map(point.number, draw.locations))] += point.number(draw.probability)
        return {"raises " + leaf.failure.split()[0]: 1} if leaf.failure else dict(+lottery)

    def exactly(self, x):
        def plain(number):
            return getattr(number, "_value", number)

        lottery = Counter()
        try:
            with self.user.running():
                reports = as_reports(list(map(Fraction, x)))
                for share, numbers in enumerate_draws(lambda: self.user.call_user(list(reports), self.setting)):
                    lottery[read_back(map(plain, numbers))] += plain(share)
        except Exception as error:
            return {"raises " + type(error).__name__: 1}
        return dict(+lottery)


def profiles_of(number, n, reports="by_agent"):
    profiles = [[number(2 * v if number is int else v) for v in profile[:n]] for profile in PROFILES]
    return list(map(sorted, profiles)) if reports == "sorted" else profiles


def assert_all_agree(example, number, reports="by_agent"):
    profiles = profiles_of(number, example.n, reports)
    results = [really(example, x) for x in profiles]
    assert not all(result.startswith("raises") for result in results)
    modelled = Modelled(example, results, number, reports)
    for x, real in zip(profiles, results, strict=True):
        assert modelled.traced(x) == modelled.exactly(x) == {real: 1}, x


@pytest.mark.parametrize(("group", "example"), examples(lambda g, e: not (g.draws or e.opaque or e.refused)))
def test_the_trace_the_exact_run_and_the_library_agree(group, example):
    for number in group.numbers:
        assert_all_agree(example, number)
    if group.also_sorted or example.also_sorted:
        assert_all_agree(example, group.numbers[0], "sorted")


@pytest.mark.parametrize(("group", "example"), examples(lambda group, _: group.draws))
def test_a_lottery_has_the_frequencies_of_the_real_generator(group, example):
    random.seed(0)
    np.random.seed(0)
    draws.rng.bit_generator.state = np.random.default_rng(0).bit_generator.state
    x = [0.5, -1.0, 2.5]
    drawn = Counter(really(example, x) for _ in range(SAMPLES))
    modelled = Modelled(example, drawn, float)
    lottery = modelled.traced(x)
    assert lottery.keys() == drawn.keys()
    assert len(lottery) > 1
    for result, share in lottery.items():
        # Five standard deviations, since a generator that the example makes itself has no seed.
        assert abs(drawn[result] / SAMPLES - share) < 5 * math.sqrt(share * (1 - share) / SAMPLES)
    for x in profiles_of(float, example.n)[::3]:
        assert modelled.traced(x) == modelled.exactly(x)


def line_of(example):
    code = (example.function.func if isinstance(example.function, partial) else example.function).__code__
    return f"{Path(code.co_filename).name}:{code.co_firstlineno}"


@pytest.mark.parametrize(("group", "example"), examples(lambda _, example: example.opaque))
def test_an_opaque_number_has_the_real_type_and_is_refused_where_it_is_used(group, example):
    function = example.function
    assert_all_agree(Example(lambda x: type(2 * function(x) + 1)), group.numbers[0])
    for used in (lambda x: function(x), lambda x: x[0] if function(x) > 1 else x[1]):
        with pytest.raises(Untraceable, match=f"needs the value of .* at {line_of(example)}"):
            FixedSizeProblem(MechanismFunction("f", used), Setting(n=example.n)).traced()


def test_a_proof_goes_past_every_opaque_number_that_is_not_used():
    functions = [example.function for row in ROWS for example in row.examples if example.opaque]

    def logs(x):
        print([2 * function(x) + 1 for function in functions])
        return min(x)

    assert check(logs, n=3, domain=(-9, 9), properties="truthful").verdict == "proved"


@pytest.mark.parametrize(("group", "example"), examples(lambda _, example: example.refused))
def test_what_a_remark_rules_out_is_refused_with_its_line(group, example):
    results = [really(example, x) for x in profiles_of(float, example.n)]
    assert not any(result.startswith("raises") for result in results)
    with pytest.raises(Untraceable) as refusal:
        Modelled(example, results, float)
    assert line_of(example) in refusal.value.place


def test_every_stand_in_has_a_row():
    listed = {id(function_named(row.name)) for row in ROWS}
    assert [original for key, (original, _) in STAND_INS.items() if key not in listed] == []


def test_no_row_is_empty_or_repeated():
    assert [row.name for row in ROWS if not row.examples] == []
    assert [name for name, count in Counter(row.name for row in ROWS).items() if count > 1] == []


@pytest.mark.parametrize(
    "row", [row for row in ROWS if id(function_named(row.name)) in STAND_INS], ids=lambda r: r.name
)
def test_each_example_reaches_the_stand_in_that_its_row_names(row, monkeypatch):
    original, stand_in = STAND_INS[id(function_named(row.name))]
    monkeypatch.setitem(STAND_INS, id(original), (original, spy := Mock(wraps=stand_in)))
    for index, example in enumerate(row.examples):
        spy.reset_mock()
        user = MechanismFunction("f", lambda x, function=example.function: function(x))
        user.input_types = InputTypes(float)
        for x in profiles_of(Fraction, example.n):
            with suppress(Exception, Untraceable), user.running():
                user.call_user(as_reports(x), Setting(n=example.n))
            if spy.called:
                break
        assert spy.called, f"example {index}"


def test_the_manual_lists_the_table():
    assert (Path(__file__).parents[2] / "docs" / "operations.md").read_text(encoding="utf-8") == page()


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
    program = FixedSizeProblem(MechanismFunction("f", function), Setting(n=9)).encoding().program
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
    FixedSizeProblem(MechanismFunction("f", lambda x: np.median(x) + statistics.mean(x)), Setting(n=3)).encoding()
    assert (np.sort, statistics.mean, vars(Fraction)["__new__"], set(globals())) == before
