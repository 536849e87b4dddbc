"""Turns what the provers hold of a mechanism and its game into the plain data that can be printed."""

from collections.abc import Collection, Iterator

from ..printing.rule import FIRST, INDEX, NEIGHBOUR, Arguments, GamePart, OutwardCall, RuleScope
from ..scoring.formulas import GameTerms
from ..scoring.parameters import Parameters
from ..symbolic import terms
from ..symbolic.substitution import Substitution
from ..symbolic.terms import Term
from ..tracing.library.every_m import PREVIOUS, STEP
from .all_sizes.problem import FixedMProblem
from .chains.chain import Chain, Side, mirror, shifted
from .every_m.problem import EveryMProblem
from .problem import FixedSizeProblem

AnyProblem = FixedSizeProblem | FixedMProblem | EveryMProblem


def scope_of(problem: AnyProblem) -> RuleScope:
    """Returns the settings that the problem's rule is valid for."""
    setting = problem.symbolic_setting
    m = terms.integer("m") if isinstance(problem, EveryMProblem) else terms.term(len(setting.capacities))
    capacities = setting.capacities if problem.setting.capacitated else ()
    names: tuple[str, ...] = ()
    if isinstance(problem, FixedSizeProblem):
        description = str(problem.setting)
    else:
        names, description = problem.family.names, str(problem.family)
    return RuleScope(setting.n, m, capacities, setting.domain, setting.sites, names, setting.assumptions, description)


def parameters_taken(parameters: Parameters, taken: Collection[str]) -> Arguments:
    """Returns the variables of those parameters that a function takes, by name."""
    by_name, _ = parameters.split(parameters.variables)
    return {name: value for name, value in by_name.items() if name in taken}


def as_outward(chain: Chain) -> OutwardCall:
    """Returns the call of `outward` that the chain stands for.

    A chain counts ranks and steps from its seeds, and has its left side in a mirror. This undoes both.
    """
    k, first = chain.k, chain.left.count

    def step(side: Side, link: Term, steps_taken: Term, block: Term) -> Term | None:
        if side.count is terms.term(0):
            return None
        return shifted(Substitution({STEP: steps_taken, PREVIOUS: NEIGHBOUR})(link), k * block)

    return OutwardCall(
        first,
        tuple(shifted(seed, k * (first if first.is_constant else FIRST)) for seed in chain.seeds),
        step(chain.right, chain.right.links[0], INDEX - first - len(chain.seeds), INDEX - 1),
        step(chain.left, mirror(chain.left.links[0], 2 * k), first - 1 - INDEX, INDEX),
    )


def game_parts(traced: GameTerms, roles: Collection[str]) -> Iterator[GamePart]:
    """Yields the game's functions that have one of these roles. Each is traced now, unless it has been."""
    game, parameters = traced.game, traced.parameters
    if "preference" in roles:
        arguments, value = traced.preference_terms()
        taken = parameters_taken(parameters, game.preference.params)
        yield GamePart("preference", value, arguments, taken, game.is_utility)
    if "objective" in roles and game.objective:
        values, total = ({}, traced.total) if traced.total else traced.objective_terms()
        taken = parameters_taken(parameters, game.objective.params)
        yield GamePart("objective", total, values, taken, game.maximises)
    if "precondition" in roles and game.given:
        yield GamePart("precondition", traced.given, {}, parameters_taken(parameters, game.given.params))
