"""Scores an outcome against the optimum of its profile, in any game.

The optimum of the social or the max cost comes from the reference model. Any other optimum is found by the solver.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ...encoding.rival import AnyOutcome
from ...encoding.symbolic_setting import SymbolicSetting
from ...model.errors import Undecided
from ...model.evaluation import Evaluation
from ...model.numbers import Profile, write_profile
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
from .exact import linear_supremum
from .scenario import Scenario

_NONLINEAR_ROUNDS = 40
_MOST_REPLAYED_AGENTS = 2_000  # beyond this, the user's own objective is not run to confirm a score


def score(problem: FixedSizeProblem, outcome: Evaluation, thorough: bool = False) -> Score:
    """Returns the outcome's value, the optimum of its profile, and an outcome that attains that optimum.

    The user's own functions confirm a score that the solver found and, with `thorough`, any score.
    """
    game, total = problem.game, problem.terms.total
    if total is None:
        found = _score_by_solver(problem, outcome)
    else:
        found = replace(outcome.score_by_distance(total), additive=game.additive)
    if (thorough or total is None) and len(outcome.profile) <= _MOST_REPLAYED_AGENTS:
        with problem.holding():
            values = [game.objective_value(each) for each in (outcome, rival_of(outcome, found))]
        if values != [found.value, found.optimum]:
            raise Undecided("the game's functions give one value on fractions and another when traced")
    return found


def rival_of(outcome: Evaluation, found: Score) -> Evaluation:
    """Returns the score's optimal outcome, on the same profile as `outcome`."""
    assert found.rival is not None
    return Evaluation(outcome.setting, outcome.profile, (found.rival,), outcome.free)


def _score_by_solver(problem: FixedSizeProblem, outcome: Evaluation) -> Score:
    game, profile = problem.terms, outcome.profile
    setting = replace(problem.symbolic_setting, site_order=())
    rival, put_in_numbers = AnyOutcome(setting, game, outcome.free), _numbers_of(problem, profile)
    agent_values = [rival.value(agent, terms.term(position)) for agent, position in enumerate(profile)]
    value = put_in_numbers(game.objective(agent_values, lambda each: each))
    to_maximise = value if game.game.maximises else -value
    constraints = list(map(put_in_numbers, rival.constraints()))
    point = _best_point(setting, Scenario(constraints, to_maximise, terms.term(1), lambda _: profile))
    with problem.holding():
        own = game.game.objective_value(outcome)
    (allocation,) = rival.at(point, outcome.setting, profile).allocations
    return Score(own, point.number(value), allocation, game.game.maximises, game.game.additive, outcome.noise)


def _numbers_of(problem: FixedSizeProblem, profile: Profile) -> Substitution:
    """Returns the substitution that replaces the reports and the parameters by their values."""
    point = point_of(profile, {})
    variables = {terms.real(name): terms.term(value) for name, value in point.variables.items()}
    variables |= {unknown_value(index): terms.term(value) for index, value in enumerate(problem.values)}
    return Substitution(variables, {REPORTS: lambda rank: terms.term(point.sequence(REPORTS).at(int(rank.constant)))})


def _best_point(setting: SymbolicSetting, scenario: Scenario) -> Valuation:
    """Returns a point that maximises the top of a scenario whose bottom is 1."""
    point = setting.solve("some outcome is feasible", scenario.constraints)
    if point is None:
        raise NoScore("no site lies in the domain, where the optimum of a utility must build")
    the_optimum = f"on the profile {write_profile(scenario.profile(point), ', ')[:200]}, the optimum"
    if scenario.is_nonlinear:
        for _ in range(_NONLINEAR_ROUNDS):
            point = _stationary_point(setting, scenario, point) or point
            if (better := setting.solve("an outcome is better", scenario.exceeds(point.number(scenario.top)))) is None:
                return point
            point = better
        raise Undecided(f"{the_optimum} was not found: it may be unbounded, irrational or not attained")
    if (best := linear_supremum(setting, [scenario], point.number(scenario.top))) is None:
        return point
    if best.value == math.inf:
        raise NoScore(f"{the_optimum} is unbounded; give --sites or, for a utility, a --domain")
    if best.point is None:
        raise NoScore(f"{the_optimum} is approached but not attained")
    return best.point


def _stationary_point(setting: SymbolicSetting, scenario: Scenario, point: Valuation) -> Valuation | None:
    """Returns a better point in this point's cell, if the Karush-Kuhn-Tucker conditions give one.

    They are tried only where they are linear, as for a quadratic. The result is a guess, which the caller checks.
    """
    cell = Cell(point)
    for constraint in scenario.constraints:
        cell.keep(constraint)
    objective = cell.linear(scenario.top)
    conditions = _kkt_conditions(objective, list(cell.walls))
    if any(map(terms.is_nonlinear, terms.subterms(conditions))):
        return None
    if (solution := setting.solve("a stationary point", conditions)) is None:
        return None
    moved = Valuation(point.variables | solution.variables)
    return moved if all(map(moved.holds, scenario.exceeds(point.number(scenario.top)))) else None


def _kkt_conditions(objective: Term, walls: Sequence[Term]) -> list[Formula]:
    """Returns the Karush-Kuhn-Tucker conditions for a maximum of the objective where each wall is at most 0."""
    multipliers = [(terms.real(f"_price{index}"), wall) for index, wall in enumerate(walls)]
    conditions = [wall <= 0 for wall in walls]
    conditions += [(multiplier >= 0) & ((multiplier <= 0) | (wall >= 0)) for multiplier, wall in multipliers]
    for node in terms.subterms([objective, *walls]):
        if isinstance(node, terms.Atom) and node.op == "var":
            of_walls = (multiplier * _derivative(wall, node) for multiplier, wall in multipliers)
            conditions.append(_derivative(objective, node).equals(terms.total(of_walls)))
    return conditions


def _derivative(polynomial: Term, variable: terms.Atom) -> Term:
    def of_product(factors: Sequence[terms.Atom]) -> Term:
        others = [terms.term(factor) for factor in factors]
        others.remove(terms.term(variable))
        return math.prod(others, start=terms.term(Fraction(factors.count(variable))))

    monomials = ((weight, terms.factors(atom)) for atom, weight in polynomial.parts)
    return terms.weighted_sum((weight, of_product(factors)) for weight, factors in monomials if variable in factors)
