"""A mechanism in one numeric setting: the exact runs that find, replay and confirm counterexamples."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext, suppress
from copy import copy
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

from ..encoding.symbolic_setting import SymbolicSetting
from ..model.evaluation import Evaluation, Infeasible
from ..model.finding import Witness
from ..model.numbers import Profile
from ..model.rounding import margin
from ..model.setting import Setting
from ..scoring.game import Game, plain_game
from ..symbolic.paths import Untraceable
from ..symbolic.terms import Formula, Term
from ..symbolic.valuation import Valuation
from ..tracing.function import MechanismFunction
from ..tracing.replay import evaluate
from .faithfulness import Sample, profile_at
from .samples import quick_profiles
from .traced_problem import TracedProblem


class FixedSizeProblem(TracedProblem):
    """A mechanism (or an adversary) and a game, in one setting with numeric sizes.

    It runs the function on numbers, and keeps its trace for the provers. Parameters and sites that take every value
    are variables in the trace. A real run needs numbers for them: `at` gives a copy whose `values` are those numbers.
    """

    def __init__(
        self, mechanism: MechanismFunction, setting: Setting, game: Game | None = None, direct: bool = False
    ) -> None:
        super().__init__(mechanism, setting, SymbolicSetting.of(setting), game or plain_game(), direct)
        self.values: Profile = ()
        self._recent: list[Evaluation] = []

    def instance_at(self, point: Valuation) -> tuple[Setting, Profile]:
        return self.setting, profile_at(point, self.symbolic_setting)

    def simple_instances(self, many: bool) -> Iterator[tuple[Setting, Profile, Mapping[str, int]]]:
        count = max(3, min(16, 4000 // self.setting.n))
        return ((self.setting, profile, {}) for profile in quick_profiles(self.setting, count))

    def relative(
        self, n: int | None = None, mechanism: MechanismFunction | None = None, everywhere: bool = False
    ) -> "FixedSizeProblem":
        """Returns this problem with another number of agents, or with another mechanism.

        With `everywhere`, it also covers the profiles that only a misreport can reach, outside the precondition.
        """
        game = self.game.with_misreports() if everywhere else self.game
        setting = self.parameters.setting.with_agents(n or self.setting.n)
        mechanism = mechanism or self.mechanism
        if game is self.game and setting.n == self.setting.n and mechanism is self.mechanism:
            return self
        key = (setting.n, mechanism, mechanism.input_types, game is self.game)
        return self._variant(key, partial(FixedSizeProblem, mechanism, setting, game, self.direct)).at(self.values)

    def with_input_types(self, **changes: Any) -> "FixedSizeProblem":
        """Returns this problem with the mechanism run on other types, such as floats."""
        mechanism = copy(self.mechanism)
        mechanism.input_types = replace(mechanism.input_types, **changes)
        return self.relative(mechanism=mechanism)

    def at(self, values: Profile) -> "FixedSizeProblem":
        """Returns this problem with these numbers for its parameters and named sites. Any further ones are ignored."""
        values = values[: len(self.parameters)]
        if not values or values == self.values:
            return self
        concrete = copy(self)
        concrete.values, concrete._recent = values, []
        concrete.setting = self.setting.changed(sites=self.parameters.split(values)[1])
        return concrete

    def holding(self) -> AbstractContextManager[None]:
        """Returns a context in which the user's functions are handed `values` for their parameters."""
        return self.game.holding(self.parameters, self.values) if self.values else nullcontext()

    def fixing_the_values(self) -> list[Formula]:
        """Returns formulas that set each parameter's variable to its value."""
        return list(map(Term.equals, self.parameters.variables, self.values))

    def counts(self, profile: Profile) -> bool:
        """Returns whether a verdict speaks of this true profile, that is, whether it meets the precondition."""
        if not self.parameters.admits(self.values):
            return False
        if self.game.misreports_too:
            return Valuation(Sample(self.setting, profile, {}, self.values).variables).holds(self.terms.given)
        with self.holding():
            return self.game.meets_precondition(self.setting, profile)

    def run(self, profile: Profile) -> Evaluation:
        """Returns the mechanism's outcome on the profile, or raises `Infeasible`."""
        # Testing tries many misreports against one true profile, so the last two outcomes are kept.
        kept = [outcome for outcome in self._recent if outcome.profile is profile]
        with self.holding():
            outcome = kept[0] if kept else evaluate(self.mechanism, self.setting, profile)
        others = [other for other in self._recent if other is not outcome]
        self._recent = [outcome, *others[:1]]
        return outcome

    @cached_property
    def pays_distance(self) -> bool:
        """Whether an agent's cost is proved to be its distance to the facility that serves it."""
        with suppress(Untraceable):
            return self.terms.is_distance
        return False

    def value(self, outcome: Evaluation, agent: int, position: Fraction) -> Fraction:
        """Returns the cost or utility of an agent who truly stands at `position`, by the user's own preference."""
        with self.holding():
            return self.game.value(outcome, agent, position)

    def loss(self, outcome: Evaluation, agent: int, position: Fraction) -> Fraction:
        """Returns the agent's cost, or its utility negated, so that less is always better."""
        if self.pays_distance:  # the same, and far quicker
            return outcome.cost_to(agent, position)
        return self.value(outcome, agent, position) * self.game.sign

    def losses(self, outcome: Evaluation) -> Profile:
        """Returns each agent's loss, where all report the truth."""
        if self.pays_distance:
            return outcome.costs
        return tuple(self.loss(outcome, agent, position) for agent, position in enumerate(outcome.profile))

    def margin(self, outcomes: Iterable[Evaluation], values: Iterable[Fraction]) -> Fraction:
        """Returns by how much agents' values on these outcomes must differ, for the difference not to be rounding."""
        outcomes = list(outcomes)
        preference_rounds = self.game.preference.observed.rounds and not self.mechanism.input_types.untouched
        if preference_rounds or any(outcome.rounded for outcome in outcomes):
            extremes = [extreme(outcome.profile) for outcome in outcomes for extreme in (min, max)]
            return margin(*values, *extremes)
        return Fraction(0)

    def confirmed(self, witness: Witness) -> Witness:
        """Returns the witness with its parameters and sites, after a last check.

        The untouched function must agree on its profiles, and depend on nothing but the reports.
        """
        self._recent.clear()
        for profile in filter(None, (witness.profile, witness.reported)):
            with suppress(Infeasible):
                self.call(Sample(self.setting, profile, {}, self.values), thorough=True)
        self.require_pure()
        params, sites = self.parameters.split(self.values)
        named_sites = sites if self.parameters.setting.named_sites else ()
        return replace(witness, params=witness.params | params, sites=named_sites)
