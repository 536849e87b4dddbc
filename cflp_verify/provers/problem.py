"""A mechanism in one setting, with the work that all questions about it share."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext, suppress
from copy import copy
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from itertools import starmap
from typing import Any, Generic, NamedTuple, Self, TypeVar

from ..encoding.service import Encoding
from ..encoding.symbolic_setting import SymbolicSetting
from ..model.errors import InputError, OutOfTime, Undecided, UnsupportedSetting
from ..model.evaluation import Evaluation, Infeasible, in_order
from ..model.finding import Finding, Query, Witness
from ..model.numbers import Profile
from ..model.outcome import BadOutput
from ..model.rounding import margin
from ..model.setting import Setting
from ..scoring.formulas import GameTerms
from ..scoring.game import Game, plain_game
from ..scoring.parameters import unknown_value
from ..solver.z3_solver import keeps_evidence, record, recording
from ..symbolic import terms
from ..symbolic.paths import Untraceable
from ..symbolic.program import Program
from ..symbolic.terms import Formula, Term
from ..symbolic.valuation import Valuation
from ..tracing.function import GameFunction, MechanismFunction
from ..tracing.replay import call, evaluate
from ..tracing.runs import not_a_function
from ..tracing.tracer import trace
from .faithfulness import branch_oracle, disagreement, inner_points, profile_at
from .samples import corners, drawn_in, quick_profiles

Value = TypeVar("Value")


class NoInstance(InputError):
    """Nothing meets the precondition."""


class Sample(NamedTuple):
    setting: Setting
    profile: Profile
    sizes: Mapping[str, Any]
    values: Profile  # of the parameters

    @property
    def variables(self) -> dict[str, Any]:
        return {**self.sizes, **{unknown_value(i).children[0].data: value for i, value in enumerate(self.values)}}


class Shared(Generic[Value]):
    """Work done once, whose queries count as evidence for every result that rests on it."""

    def __init__(self) -> None:
        self.outcome: list[Value] = []
        self._failure: BaseException | None = None
        self._queries: list[Query] = []

    def get(self, compute: Callable[[], Value]) -> Value:
        if not self.outcome and self._failure is None:
            try:
                with recording(self._queries if keeps_evidence() else None):
                    self.outcome.append(compute())
            except (OutOfTime, Undecided, Untraceable) as failure:
                self._failure = failure
        if self._failure is not None:
            raise self._failure
        record(self._queries)
        return self.outcome[0]


class Problem:
    """What fixed and symbolic sizes have in common: a trace that has been compared with real runs."""

    def __init__(
        self,
        mechanism: MechanismFunction,
        setting: Setting,
        symbolic_setting: SymbolicSetting,
        game: Game,
        direct: bool = False,
    ) -> None:
        mechanism.assignment_rule(setting)
        self.mechanism, self.setting, self.symbolic_setting, self.game, self.direct = (
            mechanism,
            setting,
            symbolic_setting,
            game,
            direct,
        )
        self.terms = self._game_terms()
        self.parameters = self.terms.parameters
        self._doubts: list[str] = []  # once a model has failed to replay, nothing more is proved from this trace
        self._relatives: dict[object, Any] = {}
        self.feasibility: Shared[Finding] = Shared()
        self._program: Shared[Program] = Shared()
        self._encoding: Shared[Encoding] = Shared()

    def _game_terms(self) -> GameTerms:
        game = self.game
        by_agent = game.given is not None or bool(game.objective and "x" in game.objective.declared_keywords)
        return GameTerms(game, self.setting, branch_oracle(self.symbolic_setting, by_agent), self.instance_at)

    def scored_by(self, objective: GameFunction, additive: bool) -> Self:
        """The same with an objective. It shares the trace and the proof of feasibility."""
        if (key := (objective, additive)) not in self._relatives:
            scored = self._relatives[key] = copy(self)
            scored.game, scored._relatives = replace(self.game, objective=objective, additive=additive), {}
            scored.terms = scored._game_terms()
        found: Self = self._relatives[key]
        return found

    def instance_at(self, point: Valuation) -> tuple[Setting, Profile]:
        raise NotImplementedError

    def simple_instances(self, many: bool) -> Iterator[tuple[Setting, Profile, Mapping[str, int]]]:
        """A few settings and profiles, each with its sizes."""
        raise NotImplementedError

    def _sample_at(self, point: Valuation) -> Sample:
        sizes = {name: value for name, value in point.variables.items() if not name.startswith("_")}
        return Sample(*self.instance_at(point), sizes, tuple(map(point.number, self.parameters.variables)))

    def samples(self, program: Program | None) -> Iterator[Sample]:
        """Instances for real runs: a point of each path of the program, and some more."""
        yield from map(self._sample_at, program.points if program else ())
        for setting, profile, simple in self.simple_instances(program is not None):
            yield Sample(setting, profile, simple, next(self.parameters.samples(profile), ()) or self._some_values())

    def _some_values(self) -> Profile:
        if (
            point := self.symbolic_setting.solve("the named sites can ascend", [])
            if self.symbolic_setting.site_order
            else Valuation()
        ) is None:
            raise InputError("the named sites cannot ascend within the domain")
        return tuple(map(point.number, self.parameters.variables))

    def call(self, sample: Sample, thorough: bool = False) -> None:
        """One real run, under the watch."""
        x = in_order(sample.profile) if self.mechanism.reports == "sorted" else sample.profile
        with self.game.holding(self.parameters, sample.values), self.mechanism.watch.watching():
            call(self.mechanism, sample.setting, x, thorough)

    def require_pure(self) -> None:
        for function in (self.mechanism, *self.game.functions):
            if impurity := function.watch.impurity:
                raise not_a_function(function.name, impurity)

    def require_instances(self) -> None:
        """A precondition that nothing meets would make every claim true, and so would a game with no rival."""
        if (
            self.game.is_utility
            and self.symbolic_setting.sites
            and terms.any_of(self.symbolic_setting.in_domain(site, site) for site in self.symbolic_setting.sites)
            is terms.FALSE
        ):
            raise InputError("no site lies in the domain, where the optimum of a utility must build")
        if self.game.given:
            with suppress(Untraceable):
                if branch_oracle(self.symbolic_setting, by_agent=False)([self.terms.given]) is None:
                    raise NoInstance(f"no instance meets the precondition {self.game.given.name}")

    @property
    def reads_only_ranks(self) -> bool:
        """As far as is known by now."""
        return any(program.reads_only_ranks for program in self._program.outcome)

    @property
    def trusted_trace(self) -> Program | None:
        """The program that the provers have been given, if they have."""
        return self._encoding.outcome[0].program if self._encoding.outcome and not self._doubts else None

    def distrust(self, cause: str) -> Untraceable:
        self._doubts.append(cause)
        if self.mechanism.observed.inexact_constant:
            return Untraceable(f"{cause}, and may be no more than the error of a rounded constant")
        return Untraceable(f"{cause}, so the trace is not faithful")

    def unchecked_encoding(self) -> Encoding:
        return Encoding(
            self._program.get(self._trace),
            replace(self.symbolic_setting, given=self.terms.given),
            self.terms,
            self.direct,
        )

    def encoding(self) -> Encoding:
        """Raises `Untraceable` if the function can only be tested."""
        if self._doubts:
            raise self.distrust(self._doubts[0])
        encoding = self._encoding.get(self._encode)
        return encoding if encoding.game is self.terms else replace(encoding, game=self.terms)

    def _trace(self) -> Program:
        # A real run comes first, so that a refusal or a malformed outcome is reported as such.
        # The precondition may rule out the parameters of this sample, and then only the trace can tell.
        may_not_count = (BadOutput, UnsupportedSetting) if self.game.given and len(self.parameters) else ()
        with suppress(Infeasible, *may_not_count):
            self.call(next(self.samples(None)))
        self.require_pure()
        return self.traced()

    def traced(self) -> Program:
        """The bare trace, which no real run has been compared with."""
        oracle = branch_oracle(self.symbolic_setting, by_agent=self.mechanism.reports == "by_agent")
        with self.game.holding(self.parameters, self.parameters.variables):
            return trace(self.mechanism, self.setting, oracle)

    def disagreement(self, program: Program, sample: Sample) -> str:
        """How the trace differs from the function itself on this instance, if it does."""
        with self.game.holding(self.parameters, sample.values):
            return disagreement(self.mechanism, program, sample.setting, sample.profile, sample.variables)

    def _compared(self, program: Program) -> Iterator[Sample]:
        """numpy gets more: on whole numbers, for one, an array of ints would pass for one of floats."""
        inner = inner_points(program, self.symbolic_setting, self.mechanism.reports == "by_agent")
        samples = [*map(self._sample_at, inner), *self.samples(program)]
        if self.mechanism.observed.numpy:
            samples += [samples[-1]._replace(profile=each) for each in corners(samples[-1].setting)]
        for sample in samples:
            yield sample
            if self.mechanism.observed.numpy:
                yield from (sample._replace(profile=each) for each in drawn_in(sample.setting, sample.profile))

    def _encode(self) -> Encoding:
        encoding = self.unchecked_encoding()
        for sample in self._compared(encoding.program):
            if difference := self.disagreement(encoding.program, sample):
                raise Untraceable(difference, "use only the operations that the manual lists")
        self.require_pure()
        self.mechanism.watch.require_traceable()
        self.mechanism.require_same_handlers()
        if (
            encoding.program.assignment_rule == "nearest"
            and len(self.symbolic_setting.capacities) > 2
            and not self.direct
        ):
            return replace(encoding, ascending=_always_ascending(encoding))
        return encoding


def _always_ascending(encoding: Encoding) -> bool:
    """If so, the nearest rule needs no sorting of the facilities."""
    profile = encoding.profile()
    if not any(leaf.draws for leaf in encoding.program.leaves):
        return False
    descends = encoding.descends()
    return (
        encoding.symbolic_setting.solve("the locations descend", [descends, *profile.definitions([descends])]) is None
    )


class FixedSizeProblem(Problem):
    """For real runs, `at` gives its parameters their `values`."""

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
        """The same with another number of agents, with another mechanism, or for misreports too."""
        game = self.game.with_misreports() if everywhere else self.game
        setting, mechanism = self.parameters.setting.with_agents(n or self.setting.n), mechanism or self.mechanism
        if game is self.game and setting.n == self.setting.n and mechanism is self.mechanism:
            return self
        if (key := (setting.n, mechanism, mechanism.input_types, game is self.game)) not in self._relatives:
            self._relatives[key] = FixedSizeProblem(mechanism, setting, game, self.direct)
        found: FixedSizeProblem = self._relatives[key]
        return found.at(self.values)

    def at(self, values: Profile) -> "FixedSizeProblem":
        if not (values := values[: len(self.parameters)]) or values == self.values:
            return self
        concrete = copy(self)
        concrete.values, concrete._recent = values, []
        concrete.setting = self.setting.changed(sites=self.parameters.split(values)[1])
        return concrete

    def holding(self) -> AbstractContextManager[None]:
        return self.game.holding(self.parameters, self.values) if self.values else nullcontext()

    def fixing_the_values(self) -> list[Formula]:
        return list(map(Term.equals, self.parameters.variables, self.values))

    def counts(self, profile: Profile) -> bool:
        """Whether this is a true instance that a verdict speaks of."""
        if not self.parameters.admits(self.values):
            return False
        if self.game.misreports_too:
            return Valuation(Sample(self.setting, profile, {}, self.values).variables).holds(self.terms.given)
        with self.holding():
            return self.game.counts(self.setting, profile)

    def run(self, profile: Profile) -> Evaluation:
        """Testing tries many misreports against one true profile, so the outcome of the last two is kept."""
        kept = [outcome for outcome in self._recent if outcome.profile is profile]
        with self.holding():
            outcome = kept[0] if kept else evaluate(self.mechanism, self.setting, profile)
        self._recent = [outcome, *(other for other in self._recent if other is not outcome)][:2]
        return outcome

    @cached_property
    def pays_distance(self) -> bool:
        with suppress(Untraceable):
            return self.terms.is_distance
        return False

    def value(self, outcome: Evaluation, agent: int, position: Fraction) -> Fraction:
        """An agent's cost or utility, by the user's own preference."""
        with self.holding():
            return self.game.value(outcome, agent, position)

    def loss(self, outcome: Evaluation, agent: int, position: Fraction) -> Fraction:
        if self.pays_distance:  # the same, and far quicker
            return outcome.cost_to(agent, position)
        return self.value(outcome, agent, position) * self.game.sign

    def losses(self, outcome: Evaluation) -> Profile:
        return (
            outcome.costs
            if self.pays_distance
            else tuple(starmap(partial(self.loss, outcome), enumerate(outcome.profile)))
        )

    def margin(self, outcomes: Iterable[Evaluation], values: Iterable[Fraction]) -> Fraction:
        """By how much agents' values on these outcomes must differ, for the difference not to be rounding."""
        outcomes, is_confirming = list(outcomes), self.mechanism.input_types.untouched
        if any(outcome.rounded for outcome in outcomes) or (self.game.preference.observed.rounds and not is_confirming):
            return margin(*values, *(end(outcome.profile) for outcome in outcomes for end in (min, max)))
        return Fraction(0)

    def with_input_types(self, **changes: Any) -> "FixedSizeProblem":
        """The same with another reading of the mechanism."""
        mechanism = copy(self.mechanism)
        mechanism.input_types = replace(mechanism.input_types, **changes)
        return self.relative(mechanism=mechanism)

    def confirmed(self, witness: Witness) -> Witness:
        """Before a witness is reported, the untouched function must agree, and depend on nothing but the reports."""
        self._recent.clear()
        for profile in filter(None, (witness.profile, witness.reported)):
            with suppress(Infeasible):
                self.call(Sample(self.setting, profile, {}, self.values), thorough=True)
        self.require_pure()
        params, sites = self.parameters.split(self.values)
        return replace(
            witness, params=witness.params | params, sites=sites if self.parameters.setting.named_sites else ()
        )
