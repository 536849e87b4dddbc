"""Traces a mechanism once, compares the trace with real runs, and hands it to the provers as an encoding."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Self

from ..encoding.service import Encoding
from ..encoding.symbolic_setting import SymbolicSetting
from ..model.errors import InputError, UnsupportedSetting
from ..model.evaluation import Infeasible, in_order
from ..model.finding import Finding
from ..model.numbers import Profile
from ..model.outcome import BadOutput
from ..model.setting import Setting
from ..scoring.formulas import GameTerms
from ..scoring.game import Game
from ..symbolic import terms
from ..symbolic.paths import Untraceable
from ..symbolic.program import Program
from ..symbolic.valuation import Valuation
from ..tracing.function import MechanismFunction
from ..tracing.replay import call
from ..tracing.tracer import trace
from .base_problem import CachedStep, Problem
from .faithfulness import ProgramCheck, Sample, branch_oracle, inner_points
from .samples import corners, shrunk_profiles


class NoInstance(InputError):
    """The error that no instance meets the precondition."""


class TracedProblem(Problem, ABC):
    """A problem with a numeric m, whose mechanism is traced into one program.

    With `direct`, the provers use no reduction.
    """

    def __init__(
        self,
        mechanism: MechanismFunction,
        setting: Setting,
        symbolic_setting: SymbolicSetting,
        game: Game,
        direct: bool = False,
    ) -> None:
        mechanism.assignment_rule(setting)  # raises if that rule is not allowed in the setting
        super().__init__(mechanism, setting, symbolic_setting, game)
        self.direct = direct
        self.terms = self._game_terms()
        self.parameters = self.terms.parameters
        self.feasibility: CachedStep[Finding] = CachedStep()
        self._program: CachedStep[Program] = CachedStep()
        self._encoding: CachedStep[Encoding] = CachedStep()
        # Once the trace has been seen to be wrong, nothing more is proved from it. Copies share this list.
        self._doubts: list[str] = []

    def _game_terms(self) -> GameTerms:
        game = self.game
        objective_reads_reports = game.objective is not None and "x" in game.objective.declared_keywords
        oracle = branch_oracle(self.symbolic_setting, by_agent=game.given is not None or objective_reads_reports)
        return GameTerms(game, self.setting, oracle, self.instance_at)

    def _with_game(self, game: Game) -> Self:
        changed = super()._with_game(game)
        changed.terms = changed._game_terms()
        return changed

    @abstractmethod
    def instance_at(self, point: Valuation) -> tuple[Setting, Profile]:
        """Returns the numeric setting and the profile that a point of the solver stands for."""

    @abstractmethod
    def simple_instances(self, many: bool) -> Iterator[tuple[Setting, Profile, Mapping[str, int]]]:
        """Yields a few settings and profiles, each with the values of the symbolic sizes."""

    def samples(self, program: Program | None) -> Iterator[Sample]:
        """Yields instances for real runs: one on each path of the program, if there is one, and some simple ones."""
        if program is not None:
            yield from map(self._sample_at, program.points)
        for setting, profile, sizes in self.simple_instances(many=program is not None):
            values = next(self.parameters.samples(profile), ()) or self._some_values()
            yield Sample(setting, profile, sizes, values)

    def _sample_at(self, point: Valuation) -> Sample:
        sizes = {name: value for name, value in point.variables.items() if not name.startswith("_")}
        return Sample(*self.instance_at(point), sizes, tuple(map(point.number, self.parameters.variables)))

    def _some_values(self) -> Profile:
        """Returns values for the parameters: 0 for each, except that named sites must ascend."""
        point: Valuation | None = Valuation()
        if self.symbolic_setting.site_order:
            point = self.symbolic_setting.solve("the named sites can ascend", [])
        if point is None:
            raise InputError("the named sites cannot ascend within the domain")
        return tuple(map(point.number, self.parameters.variables))

    def call(self, sample: Sample, thorough: bool = False) -> None:
        """Runs the mechanism once, and watches for state, clocks and files."""
        x = in_order(sample.profile) if self.mechanism.reports == "sorted" else sample.profile
        with self.game.holding(self.parameters, sample.values), self.mechanism.watch.watching():
            call(self.mechanism, sample.setting, x, thorough)

    def require_instances(self) -> None:
        """Raises if every claim would be true for want of an instance, or of an outcome to compare with."""
        setting = self.symbolic_setting
        some_site_in_domain = terms.any_of(setting.in_domain(site, site) for site in setting.sites)
        if self.game.is_utility and setting.sites and some_site_in_domain is terms.FALSE:
            raise InputError("no site lies in the domain, where the optimum of a utility must build")
        if self.game.given:
            with suppress(Untraceable):
                if branch_oracle(setting, by_agent=False)([self.terms.given]) is None:
                    raise NoInstance(f"no instance meets the precondition {self.game.given.name}")

    @property
    def reads_only_ranks(self) -> bool:
        """Whether the mechanism has been traced by now, and found to read only the sorted reports."""
        program = self._program.value
        return program is not None and program.reads_only_ranks

    @property
    def trusted_trace(self) -> Program | None:
        """The program that the provers have been given, or None if they have none or it has proved wrong."""
        encoding = self._encoding.value
        return None if encoding is None or self._doubts else encoding.program

    def distrust(self, cause: str) -> Untraceable:
        """Bars all further proofs from this trace, and returns the error to raise."""
        self._doubts.append(cause)
        if self.mechanism.observed.inexact_constant:
            return Untraceable(f"{cause}, and may be no more than the error of a rounded constant")
        return Untraceable(f"{cause}, so the trace is not faithful")

    def encoding(self) -> Encoding:
        """Returns the encoding that proofs may rest on. Raises `Untraceable` if the function can only be tested."""
        if self._doubts:
            raise self.distrust(self._doubts[0])
        encoding = self._encoding.get(self._checked_encoding)
        return encoding if encoding.game is self.terms else replace(encoding, game=self.terms)

    def unchecked_encoding(self) -> Encoding:
        """Returns the encoding before it is compared with real runs. No proof may rest on it."""
        program = self._program.get(self._run_and_trace)
        return Encoding(program, replace(self.symbolic_setting, given=self.terms.given), self.terms, self.direct)

    def traced(self) -> Program:
        """Returns a fresh trace, which no real run has been compared with."""
        oracle = branch_oracle(self.symbolic_setting, by_agent=self.mechanism.reports == "by_agent")
        with self.game.holding(self.parameters, self.parameters.variables):
            return trace(self.mechanism, self.setting, oracle)

    def disagreement(self, program: Program, sample: Sample) -> str:
        """Returns how the trace differs from the function on this instance, or the empty string if it does not."""
        return self._check_of(program).difference_at(sample)

    def _check_of(self, program: Program) -> ProgramCheck:
        return ProgramCheck(self.mechanism, program, partial(self.game.holding, self.parameters))

    def _run_and_trace(self) -> Program:
        # A real run comes first, so that a refusal or a malformed outcome is reported as such.
        # The precondition may rule out the parameters of this sample, and then only the trace can tell.
        may_not_count = (BadOutput, UnsupportedSetting) if self.game.given and len(self.parameters) else ()
        with suppress(Infeasible, *may_not_count):
            self.call(next(self.samples(None)))
        self.require_pure()
        return self.traced()

    def _samples_to_compare(self, program: Program) -> Iterator[Sample]:
        """Yields the instances on which the trace must agree with the function.

        Code that uses numpy gets more: on whole numbers, for one, an array of ints would pass for one of floats.
        """
        inner = inner_points(program, self.symbolic_setting, self.mechanism.reports == "by_agent")
        samples = [*map(self._sample_at, inner), *self.samples(program)]
        if self.mechanism.observed.numpy:
            last = samples[-1]
            samples += [last._replace(profile=corner) for corner in corners(last.setting)]
        for sample in samples:
            yield sample
            if self.mechanism.observed.numpy:
                yield from (sample._replace(profile=each) for each in shrunk_profiles(sample.setting, sample.profile))

    def _checked_encoding(self) -> Encoding:
        encoding = self.unchecked_encoding()
        self._check_of(encoding.program).require_agreement(self._samples_to_compare(encoding.program))
        self.require_pure()
        self.mechanism.watch.require_traceable()
        self.mechanism.require_same_handlers()
        sorting_is_costly = encoding.program.assignment_rule == "nearest" and len(self.symbolic_setting.capacities) > 2
        if sorting_is_costly and not self.direct:
            return replace(encoding, ascending=_always_ascending(encoding))
        return encoding


def _always_ascending(encoding: Encoding) -> bool:
    """Returns whether the locations ascend on every profile, so that the nearest rule need not sort them."""
    if not encoding.program.draws:
        return False
    descends = encoding.descends()
    formulas = [descends, *encoding.profile().definitions([descends])]
    return encoding.symbolic_setting.solve("the locations descend", formulas) is None
