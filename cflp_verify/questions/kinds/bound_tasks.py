"""Defines the small questions about a bound that a search hands to single workers."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING

from ...lower_bounds.bound import Bound
from ...model.errors import InputError
from ...model.finding import Finding, Verdict
from ...model.numbers import Profile
from ..question import Question, Scope
from ..sources import BUILT_IN_ADVERSARIES

if TYPE_CHECKING:
    from ...provers.problem import FixedSizeProblem
    from ..worker_context import WorkerContext

SECONDS_FOR_STEPS = 10.0


def check_adversary(problem: "FixedSizeProblem", bound: Bound, seconds_for_steps: float) -> Finding:
    """Decide whether the problem's adversary forces the bound, and spend at most these seconds on writing the proof."""
    if bound.randomized:
        from ...lower_bounds.lotteries.verdicts import decide_for_lotteries
        from ...lower_bounds.reasoning.weighted_sums import with_weighted_sum

        return with_weighted_sum(decide_for_lotteries(problem, bound), problem, bound, seconds_for_steps)
    from ...lower_bounds.verdicts import decide_lower_bound

    return decide_lower_bound(problem, bound, seconds_for_steps)


@dataclass(frozen=True)
class BoundQuestion(Question):
    """The base of every question about a lower bound on some class of mechanisms."""

    bound: Bound = Bound(Fraction(1))  # noqa: RUF009  # frozen

    function_role = "adversary"
    built_ins = BUILT_IN_ADVERSARIES
    scored = True
    numeric_sizes_only = True
    covers_input_types = False

    def bound_in(self, context: "WorkerContext") -> Bound:
        """Return the bound with its class completed from the game, or raise if the class does not fit the setting."""
        problem = context.problem
        if len(problem.parameters):
            raise InputError("a lower bound needs numbers for the sites, and --param in place of --every")
        if self.bound.free and problem.setting.capacitated:
            raise InputError("--free needs a setting without capacities")
        return replace(self.bound, in_domain=problem.game.is_utility and problem.setting.domain is not None)


@dataclass(frozen=True)
class CheckBoundInput(BoundQuestion):
    """The first task of a search, which checks the input and proves the trivial bound."""

    def answer(self, context: "WorkerContext") -> Finding:
        bound, problem = self.bound_in(context), context.problem
        problem.require_instances()
        if bound.randomized:
            from ...lower_bounds.lotteries.certificates import require_symmetric_game

            require_symmetric_game(problem)
        least = problem.game.least_measure
        return Finding(
            Verdict.PROVED,
            f"no {problem.game.measure} is below {least}",
            value=Fraction(least),
            notes=(f"The bound is about {bound.mechanisms}.",),
            details=bound.to_json(),
        )


@dataclass(frozen=True)
class AdversaryAttempt(BoundQuestion):
    """One attempt to find an adversary that forces the bound on deterministic mechanisms."""

    number: int = 0  # which decides the first profile, and how far ahead the attempt looks
    best: Fraction = Fraction(1)  # any value above this is worth reporting
    most: Fraction = Fraction(1)  # no larger value is tried

    def prover_modules(self, scope: Scope) -> list[str]:
        return ["lower_bounds.search.attempts"]

    def answer(self, context: "WorkerContext") -> Finding:
        from ...lower_bounds.search.attempts import attempt_adversary

        return attempt_adversary(context.problem, self.bound_in(context), self.number, self.best, self.most)


@dataclass(frozen=True)
class LotteryAttempt(BoundQuestion):
    """One attempt to find a bound for lotteries, on a grid of profiles or on those near an earlier proof's."""

    best: Fraction = Fraction(1)  # any value above this is worth reporting
    # For a grid: its number of steps, and whether some agents stand far away.
    steps: int = 0
    far: bool = False
    # With no steps: the earlier proof's profiles, whether to add points between theirs, and how many profiles to use.
    support: tuple[Profile, ...] = ()
    finer: bool = False
    size: int = 0

    def prover_modules(self, scope: Scope) -> list[str]:
        return ["lower_bounds.lotteries.profile_sets", "lower_bounds.lotteries.weights"]

    def answer(self, context: "WorkerContext") -> Finding:
        from ...lower_bounds.lotteries.profile_sets import grid_profiles, nearby_profiles
        from ...lower_bounds.lotteries.weights import best_bound_on

        problem = context.problem
        if self.steps:
            profiles = grid_profiles(problem.setting, self.steps, self.far)
        else:
            profiles = nearby_profiles(problem.setting, self.support, self.finer, self.size)
        return best_bound_on(problem, self.bound_in(context), profiles, self.best)


@dataclass(frozen=True)
class WriteOut(BoundQuestion):
    """The last task of a search, which checks the best adversary again and rewrites its proof in steps."""

    adversary: str = ""  # its saved text
    seconds: float = SECONDS_FOR_STEPS

    def answer(self, context: "WorkerContext") -> Finding:
        from ...lower_bounds.saved import with_saved_adversary

        problem = with_saved_adversary(context.problem, self.adversary)
        return check_adversary(problem, self.bound_in(context), self.seconds)


@dataclass(frozen=True)
class RatioInClass(BoundQuestion):
    """The question of a mechanism's ratio, which is `refuted` if the mechanism is outside the bound's class."""

    function_role = "mechanism"
    covers_input_types = True

    def prover_modules(self, scope: Scope) -> list[str]:
        return ["lower_bounds.membership"]

    def answer(self, context: "WorkerContext") -> Finding:
        from ...lower_bounds.membership import ratio_in_class

        found = ratio_in_class(context.problem, self.bound_in(context))
        return Finding(Verdict.REFUTED, found) if isinstance(found, str) else found
