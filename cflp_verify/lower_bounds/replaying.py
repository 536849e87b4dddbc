"""Runs an adversary on exact numbers, with answers that come from a given function."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from ..model.numbers import Profile
from ..model.setting import Setting
from ..tracing.function import MechanismFunction
from ..tracing.numbers.exact import ExactNumber

# Gives the place where each agent of a profile is served.
Answerer = Callable[[Profile], Sequence[Fraction]]


class _ConcreteMechanism:
    """The `unknown` of an adversary that is run on numbers."""

    def __init__(self, answer: Answerer, slack: Fraction) -> None:
        self._answer = answer
        self.slack = ExactNumber(slack)

    def __call__(self, profile: Any) -> list[ExactNumber]:
        asked = tuple(Fraction(self.slack.coerce(entry)._value) for entry in profile)
        return [ExactNumber(place) for place in self._answer(asked)]

    up_to_names = __call__


def run_adversary(adversary: MechanismFunction, setting: Setting, answer: Answerer, slack: Fraction) -> None:
    """Run the adversary once. Whatever it or `answer` raises is passed on."""
    with adversary.running():
        adversary.call_user(_ConcreteMechanism(answer, slack), setting)
