"""How an outcome does in a game, against the true optimum of its profile."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ...encoding.rival import AnyOutcome
from ...encoding.symbolic_setting import SymbolicSetting
from ...model.errors import Undecided
from ...model.evaluation import Evaluation
from ...model.numbers import write_profile
from ...model.score import NoScore, Score
from ...scoring.parameters import unknown_value
from ...symbolic import terms
from ...symbolic.cells import Cell
from ...symbolic.profile import REPORTS
from ...symbolic.substitution import Substitution
from ...symbolic.terms import Formula, Term
from ...symbolic.valuation import Valuation
from ..faithfulness import point_of
from ..problem import FixedSizeProblem
from .exact import summit
from .scenario import Scenario

_CURVED_ROUNDS = 40
_MOST_REPLAYED = 2_000  # agents on whom an objective that is known to be a classic cost is run all the same


def score(problem: FixedSizeProblem, outcome: Evaluation, thorough: bool = False) -> Score:
    """With `thorough`, the user's own functions confirm what a fast path computes."""
    game, total = problem.game, problem.terms.total
    if total is None:
        found = _score_by_solver(problem, outcome)
    else:
        found = replace(outcome.score_by_distance(total), additive=game.additive)
    if (thorough or total is None) and len(outcome.profile) <= _MOST_REPLAYED:
        with problem.holding():
            values = [game.objective_value(each) for each in (outcome, rival_of(outcome, found))]
        if values != [found.value, found.optimum]:
            raise Undecided("the game's functions give one value on fractions and another when traced")
    return found


def rival_of(outcome: Evaluation, found: Score) -> Evaluation:
    assert found.rival is not None
    return Evaluation(outcome.setting, outcome.profile, (found.rival,), outcome.free)


def _score_by_solver(problem: FixedSizeProblem, outcome: Evaluation) -> Score:
    game, profile, setting = problem.terms, outcome.profile, replace(problem.symbolic_setting, site_order=())
    rival, here = AnyOutcome(setting, game, outcome.free), point_of(profile, {})
    known = {terms.real(name): terms.term(value) for name, value in here.variables.items()}
    known |= {unknown_value(index): terms.term(value) for index, value in enumerate(problem.values)}
    put_in = Substitution(known, {REPORTS: lambda rank: terms.term(here.sequence(REPORTS).at(int(rank.constant)))})
    value = put_in(
        game.objective([rival.value(agent, terms.term(x)) for agent, x in enumerate(profile)], lambda each: each)
    )
    gain, constraints = value if game.game.maximises else -value, list(map(put_in, rival.constraints()))
    point = _best_point(setting, Scenario(constraints, gain, terms.term(1), lambda _: profile))
    with problem.holding():
        own = game.game.objective_value(outcome)
    (allocation,) = rival.at(point, outcome.setting, profile).allocations
    return Score(own, point.number(value), allocation, game.game.maximises, game.game.additive, outcome.noise)


def _best_point(setting: SymbolicSetting, scenario: Scenario) -> Valuation:
    point = setting.solve("some outcome is feasible", scenario.constraints)
    if point is None:
        raise NoScore("no site lies in the domain, where the optimum of a utility must build")
    place = f"on the profile {write_profile(scenario.profile(point), ', ')[:200]}, the optimum"
    if scenario.is_curved:
        for _ in range(_CURVED_ROUNDS):
            point = _stationary(setting, scenario, point) or point
            if (better := setting.solve("an outcome is better", scenario.exceeds(point.number(scenario.top)))) is None:
                return point
            point = better
        raise Undecided(f"{place} was not found: it may be unbounded, irrational or not attained")
    if (best := summit(setting, [scenario], point.number(scenario.top))) is None:
        return point
    if best.value == math.inf:
        raise NoScore(f"{place} is unbounded; give --sites or, for a utility, a --domain")
    if best.point is None:
        raise NoScore(f"{place} is approached but not attained")
    return best.point


def _stationary(setting: SymbolicSetting, scenario: Scenario, point: Valuation) -> Valuation | None:
    """A better point in this one's cell, from the Karush-Kuhn-Tucker conditions. For a quadratic they are linear."""
    cell = Cell(point)
    for constraint in scenario.constraints:
        cell.keep(constraint)
    gain, walls = cell.linear(scenario.top), list(cell.walls)
    prices = [terms.real(f"_price{index}") for index in range(len(walls))]
    conditions: list[Formula] = [wall <= 0 for wall in walls]
    conditions += [(price >= 0) & ((price <= 0) | (wall >= 0)) for price, wall in zip(prices, walls, strict=True)]
    for variable in (
        node for node in terms.subterms([gain, *walls]) if isinstance(node, terms.Atom) and node.op == "var"
    ):
        pushes = (price * _derivative(wall, variable) for price, wall in zip(prices, walls, strict=True))
        conditions.append(_derivative(gain, variable).equals(terms.total(pushes)))
    if any(map(terms.is_nonlinear, terms.subterms(conditions))) or not (
        found := setting.solve("a stationary point", conditions)
    ):
        return None
    found = Valuation(point.variables | found.variables)
    return found if all(map(found.holds, scenario.exceeds(point.number(scenario.top)))) else None


def _derivative(polynomial: Term, variable: terms.Atom) -> Term:
    def of_product(factors: Sequence[terms.Atom]) -> Term:
        others = [terms.term(factor) for factor in factors]
        others.remove(terms.term(variable))
        return math.prod(others, start=terms.term(Fraction(factors.count(variable))))

    parts = ((weight, terms.factors(atom)) for atom, weight in polynomial.parts)
    return terms.weighted_sum((weight, of_product(factors)) for weight, factors in parts if variable in factors)
