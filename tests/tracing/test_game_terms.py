"""A prover's fast paths are chosen by what is true of a game's terms. docs/lemmas/tracing.md states the conditions."""

from dataclasses import replace
from fractions import Fraction
from functools import reduce

import pytest

from cflp_verify import Setting, ratio
from cflp_verify.model.optimum import Total
from cflp_verify.provers.problem import FixedSizeProblem
from cflp_verify.scoring.game import OFFERED_TO_PREFERENCES, Game, plain_game
from cflp_verify.symbolic.valuation import Valuation
from cflp_verify.tracing.function import Bindings, GameFunction, MechanismFunction


def terms_of(game):
    return FixedSizeProblem(MechanismFunction("leftmost", lambda x: min(x)), Setting(n=3), game=game).terms


def with_objective(function):
    return replace(plain_game(), objective=GameFunction("objective", function, {}, Bindings(), 1, ("x",)))


@pytest.mark.parametrize(
    ("preference", "is_distance"),
    [
        (lambda position, served_at: served_at - position if position < served_at else position - served_at, True),
        (lambda position, locations: abs(position - locations[0]), True),  # there is only one facility
        (lambda position, served_at: min(abs(position - served_at), 100), False),
    ],
)
def test_distance_is_recognised_by_its_values(preference, is_distance):
    game = Game(GameFunction("preference", preference, {}, Bindings(), 0, OFFERED_TO_PREFERENCES))
    assert terms_of(game).is_distance == is_distance


@pytest.mark.parametrize(
    ("objective", "total"),
    [
        (lambda values: sum(values), Total.SOCIAL),
        (lambda values: sum(map(abs, values)), Total.SOCIAL),
        (lambda values: reduce(lambda a, b: a if a > b else b, values, 0), Total.MAX),
        (lambda values: min(sum(values), 100), None),
    ],
)
def test_the_sum_and_the_maximum_are_recognised_by_their_values(objective, total):
    assert terms_of(with_objective(objective)).total is total


def test_reports_are_sorted_only_if_the_game_ignores_names():
    def last_counts_twice(values):
        return sum(values) + values[-1]

    assert terms_of(with_objective(lambda values: sum(values) + max(values))).objective_is_symmetric
    assert not terms_of(with_objective(last_counts_twice)).objective_is_symmetric
    # On ascending profiles alone, the rightmost report would be optimal.
    assert ratio(lambda x: max(x), n=2, cost=last_counts_twice).value == 2


def test_misreports_keep_only_the_condition_on_parameters():
    def given(x, p):
        return 0 <= p <= 1 and x[0] < x[1]

    game = replace(plain_game(), every=(("p", None),))
    game.given = GameFunction("given", given, {"p": 0}, game.bindings, 1, ())
    terms = terms_of(game.with_misreports())
    (variable,) = terms.parameters.variables
    allowed = [Valuation({variable.atom.data: Fraction(p)}).holds(terms.given) for p in (-1, 0, 1, 2)]
    assert allowed == [False, True, True, False]
