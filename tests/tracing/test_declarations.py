"""What a decorator declares holds wherever the function stands, and whoever calls it."""

from functools import partial

import numpy as np
import pytest
from cflp_verify.mechanisms import median, pmm

from cflp_verify import Lottery, Outcome, Setting, check, equivalent, mechanism, objective, preference, ratio


class Obnoxious:
    @preference(goal="max")
    def __call__(self, position, served_at):
        return abs(position - served_at)

    @preference(goal="max")
    def method(self, position, served_at, scale=1):
        return scale * abs(position - served_at)


class Least:
    @objective(goal="max")
    def __call__(self, values):
        return min(values)


class Rank:
    def __init__(self, rank):
        self.rank = rank

    @mechanism(reports="sorted")
    def locate(self, x):
        return x[self.rank]

    @mechanism(reports="sorted")
    def __call__(self, x):
        return x[self.rank]

    @classmethod
    @mechanism(reports="sorted")
    def second(cls, x):
        return x[1]

    def through_a_method(self, x):
        return self.locate(x)


@pytest.mark.parametrize("far", [Obnoxious(), Obnoxious().method, partial(Obnoxious().method, scale=2)])
def test_a_goal_is_kept(far):
    assert check("median", n=3, domain="0,1", properties="truthful", preference=far).verdict == "refuted"


def test_so_is_the_goal_of_an_objective():
    game = {"n": 2, "domain": "0,1", "sites": "0,1", "additive": True}
    maximised = objective(goal="max")(lambda values: min(values))
    values = [ratio("far-end", objective=each, **game).value for each in (Least(), maximised, "least")]
    assert values[0] == values[1] != values[2]


@pytest.mark.parametrize(
    "rule", [Rank(1).locate, Rank(1), Rank.second, Rank(1).through_a_method, partial(Rank.locate, Rank(1))]
)
def test_a_decorated_method_keeps_its_object(rule):
    assert equivalent(rule, "median", n=3)


@pytest.mark.parametrize(
    "rule",
    [
        lambda x, setting: median(x, setting),
        lambda x, setting: median(setting=setting, x=x[::-1]),
        lambda x, setting: median(np.array(x), setting),
        mechanism(assign="free")(median),
    ],
)
def test_a_built_in_gets_sorted_reports_from_any_caller(rule):
    assert ratio(rule, n=5).value == 1


def test_also_at_every_size_and_outside_any_check():
    assert check(lambda x, setting: median(x, setting), n="n", properties="truthful")
    assert median([9, 1, 5], Setting(n=3)) == 5
    assert pmm([4, 0, 3, 1], Setting(m=2, k=2)) == pmm([0, 1, 3, 4], Setting(m=2, k=2))


def test_an_assignment_comes_back_in_the_callers_order():
    @mechanism(reports="sorted")
    def halves(x):
        return Lottery([(1, Outcome([x[1], x[2]], [0, 0, 1, 1]))])

    assert halves([7, 1, 9, 2]).outcomes == [(1, Outcome([2, 7], [1, 0, 1, 0]))]
    assert equivalent(lambda x: halves(x), halves, m=2, k=2)
