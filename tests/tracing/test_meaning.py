"""A function has one meaning, in traces and in replays, and gets its reports as it wants them."""

import functools
import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

from cflp_verify import check, claims, mechanism, ratio, run
from cflp_verify.model import limits
from cflp_verify.questions.params import read_param


def median(x):
    return sorted(x)[(len(x) - 1) // 2]


def test_a_constant_that_wins_is_exact_in_a_proof_and_in_a_witness(write):
    write("m.py", "def capped(x):\n    left = min(min(x), 0.8)\n    return min(x) if 1 - left >= 0.2 else sum(x) / 2\n")
    results = check("m.py:capped", n=2, domain=(0, 1))
    assert results
    assert repr(results).count("read as exact numbers") == 1
    witness = 'witness = { profile = "0.95,1", reported = "0.9,1" }'
    text = f'[[claim]]\nmechanism = "m.py:capped"\nproperty = "truthful"\nsetting = {{ n = 2 }}\n{witness}'
    assert "no counterexample" in claims(write("a.toml", text)).reason
    assert "exact" not in repr(check(median, n=3))


def test_a_witness_that_floats_hide_says_so():
    def at_three_tenths(x):
        return sum(x) / 2 if x[0] == 0.1 and x[0] + 0.2 == 0.3 else min(x)

    assert "exact arithmetic only" in repr(check(at_three_tenths, n=2, properties="truthful"))
    assert "exact arithmetic only" not in repr(check(lambda x: float(sum(x)) / 2, n=2, properties="truthful"))


def test_each_accepted_type_is_covered(write, cli):
    write("m.py", "def f(x):\n    return sum(x) / 2 if isinstance(x[0], (int, float)) else min(x)\n")
    (result,) = check("m.py:f", n=2, properties="truthful")
    assert (result.verdict, result.details["reports_as"]) == ("refuted", "float")
    _, (replayed,) = cli(result.replay_commands()[0].removeprefix("cflp-verify ") + " --json")
    assert replayed["locations"] == [str(sum(result.witness.profile) / 2)]
    assert run("m.py:f", profile=[0, 1]).outcome.allocations[0].locations == (0,)
    assert ratio(lambda x: min(x) if isinstance(x[0], float) else median(x), n=3).value == 2
    assert not check(lambda x: sum(x) / 2 if isinstance(x[0], int) else min(x), n=2, properties="truthful")


@pytest.mark.parametrize("kind", [float, (int, float), Fraction])
def test_a_type_that_is_always_rejected_does_not_count(kind):
    def insists(x):
        if not all(isinstance(v, kind) for v in x):
            raise ValueError("wrong type")
        return median(x)

    assert check(insists, n=3)


@functools.singledispatch
def dispatches(first, x):
    return min(x)


dispatches.register(float, lambda first, x: sum(x) / 2)


def matches(x):
    match x[0]:
        case float():
            return sum(x) / 2
    return min(x)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: dispatches(x[0], x),
        matches,
        lambda x: sum(x) / 2 if hasattr(x[0], "hex") else min(x),
        lambda x: sum(x) / 2 if np.array(x).dtype == float else min(x),
        lambda x: sum(x) / 2 if isinstance(float(x[0]), float) and not isinstance(x[0], float) else min(x),
    ],
)
def test_other_ways_to_ask_for_a_type(function):
    assert not check(function, n=2, properties="truthful")


def annotated(x: np.ndarray):
    return min(x * 2) / 2


def in_any_dimension(x):
    _, dimensions = x.shape
    return [x[:, axis].min() for axis in range(dimensions)]


def test_an_array_is_covered_where_code_asks_for_one(write, cli):
    write("m.py", "import numpy as np\ndef f(x):\n    return x.mean() if isinstance(x, np.ndarray) else min(x)\n")
    (result,) = check("m.py:f", n=2, properties="truthful")
    assert (result.verdict, result.details["reports_as"]) == ("refuted", "array")
    _, (replayed,) = cli(result.replay_commands()[0].removeprefix("cflp-verify ") + " --json")
    assert replayed["locations"] == [str(sum(result.witness.profile) / 2)]
    assert "and as an array" in repr(check(lambda x: x.min() if hasattr(x, "shape") else min(x), n=3))


def test_one_phantom_is_no_shift():
    def plain(peaks, phantoms):
        return median(peaks + phantoms)

    def either(peaks, phantoms):
        return np.median(peaks + phantoms)

    assert "list of one number" in repr(results := check(plain, n=2, params={"phantoms": Fraction(1, 2)}))
    assert results
    assert check(plain, n=2, every="phantoms")
    assert "write a comma" in check(either, n=2, params={"phantoms": Fraction(1, 2)}).reason
    assert check(either, n=2, params={"phantoms": read_param("1/2,")})
    assert check(lambda x, shift: (x + shift).min(), n=2, params={"shift": 1}).verdict == "refuted"


def test_a_parameter_with_several_values_is_the_list_or_array_that_is_wanted():
    def pops(x, phantoms):
        phantoms.sort()
        return median([*x, phantoms.pop()])

    def weighs(x, weights):
        order = np.argsort(x)
        return x[order[np.searchsorted(np.cumsum(weights[order]), weights.sum() / 2)]]

    assert check(pops, n=2, params={"phantoms": read_param("1,0")})
    assert run(pops, profile=[0, 5], params={"phantoms": read_param("1,0")}).outcome.allocations[0].locations == (1,)
    assert check(weighs, n=3, params={"weights": read_param("1,2,2")}, properties="truthful")


@pytest.mark.parametrize("function", [lambda x: x.min(), lambda x: (x - 1).max() + 1, annotated, in_any_dimension])
def test_a_function_that_wants_an_array_gets_one(function):
    assert check(function, n=9)
    assert ratio(function, n=4).value == 3


@pytest.mark.parametrize(
    "function",
    [lambda x: np.array([[min(x)], [max(x)]]), lambda x: [[min(x)], [max(x)]], lambda x: np.sort(x)[None, ::2]],
)
def test_columns_are_locations(function):
    assert check(function, n=3, m=2)


@pytest.mark.parametrize(
    ("function", "m", "advice"),
    [
        (lambda x, k: sorted(x)[k - 1], 1, "--param k=VALUE"),
        (lambda x, strict: min(x) if strict else max(x), 1, "--param strict=VALUE"),
        (lambda x, guess: min(guess, max(x)), 1, "--param guess=VALUE"),
        (lambda x, a, b: min(x), 1, "--param a=VALUE --param b=VALUE"),
        (lambda x: ([min(x), max(x)], [0, 0, 1]), 2, "Outcome(locations, assignment)"),
        (lambda x: (min(x), [0, 0, 0]), 1, "Outcome(locations, assignment)"),
        (lambda x: ([min(x), max(x)], [0.5, 0.5]), 1, "Lottery("),
        (lambda x: [(0.25, min(x)), (0.75, max(x))], 1, "Lottery("),
        (lambda x: [1 / 3] * 3, 1, "Lottery("),
        (lambda x: {min(x): 0.5, max(x): 0.5}, 1, "Lottery("),
        (lambda n, x: x[n // 2], 1, "first argument"),
        (lambda self, x: min(x), 1, "make an instance"),
    ],
)
def test_a_misunderstanding_is_an_error_that_shows_what_to_write(function, m, advice):
    results = check(function, n=3, m=m)
    assert [result.verdict for result in results] == ["error"]
    assert advice in results.reason


def test_a_missing_library_is_no_infeasibility():
    def imports(x):
        import no_such_library

        return no_such_library.median(x)

    assert [(each.verdict, "cannot run" in each.reason) for each in check(imports, n=2)] == [("error", True)]


def test_the_setting_may_have_any_name():
    assert check(lambda x, s: sorted(x)[s.n // 2], n=3)
    assert check(lambda x, _: min(x), n=3)


def test_scripts_packages_and_list_parameters(write, cli):
    write(
        "script.py",
        """
        import argparse
        parser = argparse.ArgumentParser()
        parser.add_argument("data")
        parser.add_argument("--rank", type=int, default=1)
        options = parser.parse_args()
        def f(peaks, phantoms):
            return sorted(peaks + phantoms)[options.rank]
        def g(x):
            return x[options.data]
        """,
    )
    assert cli("check script.py:f -n 3 --param phantoms=1/4,3/4")[0] == 0
    assert "own argument data is needed" in check("script.py:g", n=2).reason
    for name in ("lab/__init__.py", "lab/rules/__init__.py"):
        write(name, "")
    write("lab/util.py", "def first(x):\n    return min(x)\n")
    write(
        "lab/rules/a.py",
        "from lab.util import first\nfrom ..util import first as f\ndef g(x):\n    return first([f(x)])",
    )
    assert check("lab/rules/a.py:g", n=9)
    write("bare/util.py", "def first(x):\n    return min(x)\n")
    write("bare/rules/a.py", "from ..util import first\n")
    assert check("bare/rules/a.py:first", n=3)


def test_code_with_no_source_has_the_same_stand_ins():
    scope = {}
    exec(
        "import numpy as np, random\nfrom math import fabs\n"
        "def f(x):\n    a = np.array(x, dtype=float)\n    return float(a[np.argsort(a)[4]]) + fabs(x[0]) * 0\n"
        "def g(x):\n    return random.choice(x)\n"
        "def h(x):\n    return sum(x) / 2 if isinstance(x[0], float) else min(x)\n",
        scope,
    )
    assert check(scope["f"], n=9)
    assert ratio(scope["g"], n=4).value == Fraction(3, 2)
    assert check(scope["h"], n=2, properties="truthful").verdict == "refuted"
    assert scope["np"] is np


def test_an_edited_file_is_not_taken_for_the_loaded_code(write, monkeypatch):
    monkeypatch.syspath_prepend(write("edited.py", "def f(x):\n    return sum(x) / 2\n").parent)
    import edited

    write("edited.py", "def f(x):\n    return min(x)\n")
    assert check(edited.f, n=2, properties="truthful").verdict == "refuted"


def test_lambdas_on_one_line_are_told_apart():
    rules = [lambda x: float(min(x)), lambda x: float(sum(x) / 2), (lambda: lambda x: float(max(x)))()]
    assert [check(rule, n=2, properties="truthful").verdict for rule in rules] == ["proved", "refuted", "proved"]


def test_a_library_that_cannot_be_traced_is_named():
    import sympy

    result = check(lambda x: min(x) + 0 * len(sympy.FiniteSet(len(x))), n=2, properties="truthful")
    assert result.verdict == "unknown"
    assert "it calls sympy" in result.reason
    assert "test_meaning.py" in result.reason


def test_a_search_finds_what_the_solver_would_take_long_over():
    def best_pair(x):
        return min(itertools.combinations(x, 2), key=lambda p: sum(min(abs(v - y) for y in p) for v in x))

    assert check(best_pair, n=9, m=2, properties="truthful", timeout=20).verdict == "refuted"


def test_a_search_follows_a_time_out(monkeypatch):
    from cflp_verify.model.errors import OutOfTime
    from cflp_verify.provers.properties.truthfulness import Truthful

    def too_slow(*_):
        raise OutOfTime("time ran out")

    monkeypatch.setattr(Truthful, "search", too_slow)
    assert [result.verdict for result in check(["mean", "median"], n=3, properties="truthful")] == [
        "refuted",
        "unknown",
    ]


def test_an_optimum_of_zero_settles_a_ratio_by_testing():
    def beside(x):
        return min(set(x)) + 1

    assert (ratio(beside, n=3).verdict, ratio(beside, n=3).value) == ("proved", math.inf)
    assert ratio(beside, n=3, at_most=1000).verdict == "refuted"


def test_a_witness_in_a_thin_region_is_still_small():
    witness = check("eem", capacities=(4, 1), properties="truthful").witness
    assert max(witness.profile + witness.reported) <= 12


def bubbles(weights):
    def rule(x):
        y = [v for v, weight in zip(x, weights, strict=False) for _ in range(weight)]
        for _, i in itertools.product(y, range(len(y) - 1)):
            if y[i + 1] < y[i]:
                y[i], y[i + 1] = y[i + 1], y[i]
        return y[len(y) // 2]

    return rule


@pytest.mark.parametrize(
    ("weights", "advised"),
    [([1] * 7, True), ([2] + [1] * 6, False), ([1] * 6 + [3], False)],
    ids=["plain", "first", "last"],
)
def test_sorting_is_advised_only_where_it_changes_nothing(monkeypatch, weights, advised):
    monkeypatch.setattr(limits, "PATHS", 60)
    result = check(bubbles(weights), n=7, properties="feasible")
    assert (result.verdict, 'reports="sorted"' in result.reason) == ("unknown", advised)
    assert not advised or check(mechanism(reports="sorted")(bubbles(weights)), n=7)
