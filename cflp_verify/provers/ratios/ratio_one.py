"""Chooses what to show for an optimal mechanism: one whose ratio is 1, or whose additive error is 0.

Every instance is then a worst case, but one on which the value and the optimum are both 0 tells a reader nothing.
No verdict rests on this module, so its queries are kept out of the evidence, and it gives up after a short time.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction

from ...encoding.service import Encoding
from ...model import clock
from ...model.errors import InputError, OutOfTime, Undecided
from ...model.numbers import Profile
from ...model.setting import Setting
from ...solver.evidence import recording
from ...symbolic import terms
from ...symbolic.paths import Untraceable
from ...symbolic.terms import Formula
from ...symbolic.valuation import Valuation
from ..problem import FixedSizeProblem
from .general import general_scenarios
from .worst_cases import RatioInstance, is_zero_against_zero

EVERY_COST_IS_ZERO = "every cost is 0 on every profile, as is the optimum"
_SECONDS = 5.0


@contextmanager
def best_effort() -> Iterator[None]:
    """Runs a search for an illustration, and abandons it in silence if it is slow or meets an obstacle."""
    with suppress(InputError, OutOfTime, Undecided, Untraceable), recording(None), clock.at_most(_SECONDS, share=0.5):
        yield


def nonzero_value(encoding: Encoding) -> tuple[list[Formula], Callable[[Valuation], Profile]]:
    """Returns the conditions under which the mechanism's objective is not 0, and how to read a profile off a solution.

    The scenarios for the social cost would not do: collapsing can turn every profile into a single point.
    """
    if encoding.game.total is None:
        (scenario,) = general_scenarios(encoding)
        own = scenario.bottom if encoding.game.game.maximises else scenario.top
        return [*scenario.constraints, ~own.equals(0)], scenario.profile
    profile = encoding.profile()
    someone_pays = terms.any_of(exists & (encoding.loss(agent) > 0) for exists, agent in profile.some_agents())
    return [someone_pays, *profile.as_true_instance([someone_pays])], profile.at


def informative_instance(problem: FixedSizeProblem, known: RatioInstance) -> tuple[RatioInstance, tuple[str, ...]]:
    """Returns an instance of an optimal mechanism whose optimum is not 0, and no notes.

    If there is none, it returns the `known` instance, with a note that says so.
    """
    setting, game = problem.setting, problem.game

    def is_informative(instance: RatioInstance) -> bool:
        if not problem.at(instance.values).counts(instance.profile):
            return False
        found = instance.score(problem)
        return not is_zero_against_zero(found) and found.measure() == game.least_measure

    if is_informative(known):
        return known, ()
    what = EVERY_COST_IS_ZERO if problem.terms.total else f"{game.title} is 0 on every profile"
    none_exists = known, (what,)
    with best_effort():
        if problem.terms.total and not setting.sites:
            if setting.n <= setting.m:  # each agent can have a facility of its own
                return none_exists
            spread = RatioInstance(_more_positions_than_facilities(setting), known.values)
            if game.given is None and is_informative(spread):
                return spread, ()
        encoding = problem.encoding()
        conditions, profile_at = nonzero_value(encoding)
        if (point := encoding.symbolic_setting.solve("the objective is not 0", conditions)) is None:
            return none_exists
        solution = RatioInstance(profile_at(point), tuple(map(point.number, problem.parameters.variables)))
        if is_informative(solution):
            return solution, ()
    return known, ()


def _more_positions_than_facilities(setting: Setting) -> Profile:
    """Returns a profile with m + 1 distinct positions, on which some agent must travel. There must be n > m agents."""
    low, high = setting.domain or (Fraction(0), Fraction(setting.m))
    positions = [low + (high - low) * Fraction(step, setting.m) for step in range(setting.m + 1)]
    return (*[low] * (setting.n - len(positions)), *positions)
