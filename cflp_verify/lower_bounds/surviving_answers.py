"""Checks, in exact arithmetic and on the adversary itself, that some answers survive an adversary."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations

from ..model.assignment import Overfull, check_capacities
from ..model.evaluation import Evaluation
from ..model.setting import Setting
from ..provers.problem import FixedSizeProblem
from ..provers.ratios.optimum import score
from ..tracing.function import MechanismFunction
from .bound import Bound
from .replaying import run_adversary


def places_served(answer: Evaluation) -> list[Fraction]:
    """Return the place where a deterministic outcome serves each agent."""
    (allocation,) = answer.allocations
    return [allocation.locations[facility] for facility in allocation.assignment]


@dataclass(frozen=True)
class SurvivingAnswers:
    """An outcome for every profile that an adversary asks, offered as evidence that it does not force the bound."""

    answers: Sequence[Evaluation]
    slack: Fraction

    def is_valid(self, problem: FixedSizeProblem, bound: Bound) -> bool:
        """Return whether the answers are feasible, are below the bound by the slack, and are pairwise consistent."""
        try:
            for answer in self.answers:
                check_capacities(answer.allocations[0].assignment, answer.setting.capacities)
        except Overfull:
            return False
        for answer in self.answers:
            if problem.counts(answer.profile) and score(problem, answer).measure() > bound.value - self.slack:
                return False
        return all(is_consistent(problem, one, other, bound.anonymous) for one, other in permutations(self.answers, 2))

    def replays_on(self, adversary: MechanismFunction, setting: Setting) -> bool:
        """Return whether the adversary, when it is given these answers, ends without asking any other profile."""
        known = {answer.profile: places_served(answer) for answer in self.answers}
        try:
            run_adversary(adversary, setting, known.__getitem__, self.slack)
        except Exception:
            return False
        return True


def is_consistent(problem: FixedSizeProblem, one: Evaluation, other: Evaluation, anonymous: bool) -> bool:
    """Return whether one mechanism of the class can give both answers, where `one` is on the true profile.

    Equal profiles need equal answers, a single liar must not gain, and with anonymity a swap must swap the losses.
    """
    changed = [agent for agent, (a, b) in enumerate(zip(one.profile, other.profile, strict=True)) if a != b]
    losses, other_losses = problem.losses(one), problem.losses(other)
    if not changed:
        same_locations = not one.free or set(one.allocations[0].locations) == set(other.allocations[0].locations)
        return places_served(one) == places_served(other) and losses == other_losses and same_locations
    if not problem.counts(one.profile):
        return True
    if len(changed) == 1:
        (liar,) = changed
        return losses[liar] <= problem.loss(other, liar, one.profile[liar])
    if anonymous and len(changed) == 2:
        i, j = changed
        swapped = (one.profile[i], one.profile[j]) == (other.profile[j], other.profile[i])
        return not swapped or (losses[i], losses[j]) == (other_losses[j], other_losses[i])
    return True
