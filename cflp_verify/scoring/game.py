"""Defines a game, and evaluates it on numbers by running the user's own functions in exact arithmetic."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from importlib import import_module
from typing import Any

from ..model.evaluation import Evaluation
from ..model.mechanism import goal_of
from ..model.numbers import Profile
from ..model.outcome import Allocation
from ..model.setting import Setting
from ..tracing.function import Bindings, GameFunction
from .parameters import Every, Parameters
from .replay import position, positions, run_exactly

OFFERED_TO_PREFERENCES = ("position", "served_at", "locations")


@dataclass
class Game:
    """The agents' preference, the designer's objective, and the precondition that says which instances count.

    These functions share `bindings` with the mechanism.
    """

    preference: GameFunction
    objective: GameFunction | None = None
    additive: bool = False  # the mechanism is compared with the optimum by difference, and not by ratio
    given: GameFunction | None = None  # the precondition
    every: Every = ()  # the parameters that take every value
    bindings: Bindings = field(default_factory=Bindings)
    traces: dict[object, Any] = field(default_factory=dict, repr=False)  # those that serve several settings
    misreports_too: bool = False  # every profile counts, and the precondition only narrows the parameters

    def with_misreports(self) -> "Game":
        """Return the game for misreports. They need not meet the precondition, but the parameters must be able to."""
        if self.given is None or self.misreports_too:
            return self
        narrows = self.given.params.keys() & dict(self.every) or "setting" in self.given.declared_keywords
        return replace(self, misreports_too=True) if narrows else replace(self, given=None)

    @property
    def functions(self) -> list[GameFunction]:
        return [each for each in (self.preference, self.objective, self.given) if each]

    @property
    def is_utility(self) -> bool:
        return goal_of(self.preference.function) == "max"

    @property
    def sign(self) -> int:
        """The factor that turns an agent's value into its loss, of which it wants less."""
        return -1 if self.is_utility else 1

    @property
    def maximises(self) -> bool:
        """Whether the designer wants the objective to be large. Unless that says so, it follows the preference."""
        goal = self.objective and goal_of(self.objective.function)
        return goal == "max" if goal else self.is_utility

    @property
    def noun(self) -> str:
        """What an agent's value is called."""
        return "utility" if self.is_utility else "cost"

    @property
    def title(self) -> str:
        """What the objective's value is called."""
        name = self.objective.name if self.objective else ""
        return f"the {name} {self.noun}" if name.isalpha() else f"the value of {name}"

    @property
    def measure(self) -> str:
        return "additive error" if self.additive else "ratio"

    @property
    def least_measure(self) -> int:
        """The ratio, or the additive error, of the optimum itself."""
        return 0 if self.additive else 1

    @property
    def verb(self) -> str:
        return "get" if self.is_utility else "pay"

    @contextmanager
    def holding(self, parameters: Parameters, row: Sequence[Any]) -> Iterator[None]:
        """Give the parameters these values, which are fractions or terms, for the length of a `with` block."""
        params, sites = parameters.split(positions(row))
        with self.bindings.holding(params, sites if parameters.setting.named_sites else ()):
            yield

    def meets_precondition(self, setting: Setting, profile: Profile) -> bool:
        """Return whether the precondition holds on this profile."""
        return self.given is None or bool(run_exactly(self.given, setting, positions(profile)))

    def _value(self, outcome: Evaluation, allocation: Allocation, agent: int, true: Fraction) -> Fraction:
        offered = {"position": position(true), "served_at": position(outcome.served_at(allocation, agent, true))}
        value: Fraction = run_exactly(
            self.preference, outcome.setting, locations=positions(allocation.locations), **offered
        )
        return value

    def value(self, outcome: Evaluation, agent: int, true: Fraction) -> Fraction:
        """Return the expected value of an agent whose true position may differ from its report."""
        return sum((a.probability * self._value(outcome, a, agent, true) for a in outcome.allocations), Fraction(0))

    def objective_value(self, outcome: Evaluation) -> Fraction:
        """Return the expected value of the objective, with every agent at its report."""
        assert self.objective is not None
        total = Fraction(0)
        for allocation in outcome.allocations:
            values = [self._value(outcome, allocation, agent, true) for agent, true in enumerate(outcome.profile)]
            total += allocation.probability * run_exactly(
                self.objective, outcome.setting, positions(values), x=positions(outcome.profile)
            )
        return total


def plain_game() -> Game:
    """Return the game in which agents pay their distance, and every instance counts."""
    # The built-in is written against the public API, as a user's preference is, and so is loaded by name like one.
    distance = import_module("cflp_verify.games.preferences").distance
    return Game(GameFunction("distance", distance, {}, Bindings(), 0, OFFERED_TO_PREFERENCES))
