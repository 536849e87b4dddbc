"""Checking, in exact arithmetic and on the adversary itself, that some answers escape it."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations
from typing import Any

from ..model.assignment import Overfull, check_capacities
from ..model.evaluation import Evaluation
from ..model.setting import Setting
from ..provers.problem import FixedSizeProblem
from ..provers.ratios.optimum import score
from ..tracing.function import MechanismFunction
from ..tracing.numbers.exact import ExactNumber
from .bound import Bound


def served(answer: Evaluation) -> list[Fraction]:
    (allocation,) = answer.allocations
    return [allocation.locations[facility] for facility in allocation.assignment]


@dataclass(frozen=True)
class Escape:
    """Answers to every profile that the adversary asks."""

    answers: Sequence[Evaluation]
    slack: Fraction

    def is_lawful(self, problem: FixedSizeProblem, bound: Bound) -> bool:
        """Feasible, below the bound by the slack, deterministic, truthful and, if asked, anonymous."""
        try:
            for answer in self.answers:
                check_capacities(answer.allocations[0].assignment, answer.setting.capacities)
        except Overfull:
            return False
        counted = [answer for answer in self.answers if problem.counts(answer.profile)]
        below = all(score(problem, answer).measure() <= bound.value - self.slack for answer in counted)
        return below and all(consistent(problem, *pair, bound.anonymous) for pair in permutations(self.answers, 2))

    def satisfies(self, adversary: MechanismFunction, setting: Setting) -> bool:
        """Whether the adversary, run on these answers, asks nothing else."""
        try:
            with adversary.running():
                adversary.call_user(_Answering(self), setting)
        except Exception:
            return False
        return True


class _Answering:
    """An escape, as the unknown mechanism that an adversary questions."""

    def __init__(self, escape: Escape) -> None:
        self.slack = ExactNumber(escape.slack)
        self._answers = {answer.profile: answer for answer in escape.answers}

    def __call__(self, profile: Any) -> list[ExactNumber]:
        answer = self._answers[tuple(self.slack.coerce(entry)._value for entry in profile)]
        return [ExactNumber(location) for location in served(answer)]

    up_to_names = __call__


def consistent(problem: FixedSizeProblem, one: Evaluation, other: Evaluation, anonymous: bool) -> bool:
    changed = [agent for agent, (a, b) in enumerate(zip(one.profile, other.profile, strict=True)) if a != b]
    own, theirs = problem.losses(one), problem.losses(other)
    if not changed:
        same_places = not one.free or set(one.allocations[0].locations) == set(other.allocations[0].locations)
        return served(one) == served(other) and own == theirs and same_places
    if not problem.counts(one.profile):
        return True
    if len(changed) == 1:
        return own[changed[0]] <= problem.loss(other, changed[0], one.profile[changed[0]])
    if anonymous and len(changed) == 2:
        i, j = changed
        swapped = (one.profile[i], one.profile[j]) == (other.profile[j], other.profile[i])
        return not swapped or (own[i], own[j]) == (theirs[j], theirs[i])
    return True
