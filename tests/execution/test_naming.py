"""Classes and methods as mechanisms, and telling a built-in from what only looks like one."""

import functools
import importlib
import random
import sys
from fractions import Fraction

import pytest
from cflp_verify.games.objectives import social
from cflp_verify.games.preferences import distance

from cflp_verify import check, equivalent, mechanism, mechanisms, ratio

CLASSES = """
    class Mix:
        def __init__(self, share=0):
            if share > 1:
                raise ValueError("too much")
            self.share = share

        def __call__(self, x, shift=0):
            return min(x) + self.share * (max(x) - min(x)) + shift

        def locate(self, x):
            return self(x)

        @staticmethod
        def left(x):
            return min(x)

        @classmethod
        def right(cls, x):
            return max(x)

    class Plain:
        def __init__(self, rank):
            self.rank = rank

        def locate(self, x):
            return sorted(x)[self.rank]

    class Fee:
        def __init__(self, fee):
            self.fee = fee

        def __call__(self, position, served_at):
            return abs(position - served_at) + self.fee

    half = Mix(0.5)
"""


@pytest.fixture
def classes(write, monkeypatch):
    monkeypatch.syspath_prepend(write("some_classes.py", CLASSES).parent)
    yield importlib.import_module("some_classes")
    del sys.modules["some_classes"]


def replays_its_witness(result, cli):
    truth, lie = (cli(each.removeprefix("cflp-verify ") + " --json")[1][0] for each in result.replay_commands())
    return all(
        shown | outcome.to_json() == shown
        for shown, outcome in ((truth, result.witness.before), (lie, result.witness.after))
    )


@pytest.mark.parametrize("name", ["Mix", "Mix.locate", "Mix.__call__"])
def test_a_constructor_gets_the_parameters_that_it_lists(classes, cli, name):
    assert check(f"some_classes.py:{name}", n=3)
    [result] = check(f"some_classes.py:{name}", n=2, properties="truthful", params={"share": Fraction(1, 3)})
    assert result.verdict == "refuted"
    assert replays_its_witness(result, cli)


def test_the_method_gets_the_others(classes):
    assert equivalent("some_classes.py:Mix", "some_classes.py:Mix.right", n=3, params={"share": 1, "shift": 0})
    assert check("some_classes.py:Mix", n=2, every="shift", params={"share": 1}, properties="anonymous")
    assert check("some_classes.py:Mix.left", n=3)


def test_objects_in_python_are_replayed(classes, cli):
    for target, params in ((classes.Mix, {"share": Fraction(1, 3)}), (classes.half, {}), (classes.half.locate, {})):
        [result] = check(target, n=2, properties="truthful", params=params)
        assert replays_its_witness(result, cli)
    assert check(classes.Mix(0.5).locate, n=2, properties="truthful")[0].replay_commands() == []


def test_a_class_as_a_preference(classes):
    results = ratio("leftmost", n=3, domain="0,1", preference="some_classes.py:Fee", params={"fee": 1})
    assert results.value == Fraction(5, 4)
    assert "--param fee=1" in results[0].replay_commands()[0]


@pytest.mark.parametrize(
    ("flags", "says"),
    [
        ("Plain", "with no __call__; name one of its methods, as in some_classes.py:Plain.locate"),
        ("Plain.locate", "needs rank; give --param rank=VALUE"),
        ("Plain.locat", "did you mean 'locate'"),
        ("half.locat", "did you mean 'locate'"),
        ("Mix --every share", "share is an argument of the constructor"),
        ("Mix --param shar=1", "did you mean 'share'"),
        ("Mix --param share=2", "raises ValueError: too much at some_classes.py:5"),
    ],
)
def test_what_is_wrong_with_a_class_is_said(classes, cli, flags, says):
    code, text = cli(f"check some_classes.py:{flags} -n 2")
    assert code == 2
    assert says in text


def test_a_wrapper_of_a_built_in_is_not_taken_for_it():
    with_fee = functools.wraps(distance)(lambda position, served_at: distance(position, served_at) + 1)
    results = ratio("leftmost", n=3, domain="0,1", preference=with_fee)
    assert (results.value, results[0].preference, results[0].replay_commands()) == (Fraction(5, 4), "own-distance", [])
    largest = functools.wraps(social)(lambda values: max(values))
    results = ratio("median", n=3, objective=largest)
    assert (results.value, results[0].property, results[0].replay_commands()) == (2, "own-social-ratio", [])
    assert ratio("median", n=3, preference=distance, objective=social)[0].replay_commands()


def test_a_built_in_that_is_decorated_again_is_not_replayed_as_the_original():
    [result] = check(mechanism(reports="by_agent")(mechanisms.median), n=3, properties="anonymous")
    assert (result.verdict, result.mechanism, result.replay_commands()) == ("refuted", "own-median", [])
    assert (
        check(mechanisms.mean, n=2, properties="truthful")[0].replay_commands()[0].startswith("cflp-verify run mean ")
    )


class Blend:
    def __init__(self, w=0):
        self.w = w

    def __call__(self, x, **_):
        return (1 - self.w) * min(x) + self.w * max(x)


class PassesOn(Blend):
    def __init__(self, *arguments, **keywords):
        super().__init__(*arguments, **keywords)


class ReadsKeywords:
    def __init__(self, **keywords):
        self.w = keywords.get("w", 0)

    __call__ = Blend.__call__


@pytest.mark.parametrize("kind", [PassesOn, ReadsKeywords])
def test_a_parameter_reaches_a_constructor_that_takes_any(kind):
    assert check(kind, n=2, properties="truthful", params={"w": 0.5}).verdict == "refuted"


class DrawsOnce:
    def __init__(self):
        self.rank = random.Random().randrange(3)

    def __call__(self, x):
        return sorted(x)[self.rank]


class KeepsAGenerator:
    def __init__(self):
        self.generator = random.Random()

    def __call__(self, x):
        return self.generator.choice(x)


def test_a_class_that_gets_the_reports_in_its_constructor_is_told_how_to_wrap_it():
    class Instance:
        def __init__(self, x):
            self.x = x

        def __call__(self):
            return min(self.x)

    assert "`def rule(x): return Instance(x)()`" in check(Instance, n=3).reason


def test_a_decorator_on_a_class_is_not_dropped_in_silence_for_another_method(write):
    method = "    def {}(self, x):\n        return x[1]\n"
    header = "from cflp_verify import mechanism\n@mechanism(reports='sorted')\nclass Declared:\n"
    write("declared.py", header + method.format("__call__") + method.format("place"))
    assert check("declared.py:Declared", n=3, properties="anonymous")
    assert "speaks only of its __call__" in check("declared.py:Declared.place", n=3, properties="anonymous").reason


def test_a_constructor_that_draws_is_refused():
    assert "draws at random" in check(DrawsOnce, n=3).reason
    assert check(KeepsAGenerator, n=3)
