"""Finds profiles on the paths of a trace, and compares the trace with real runs of the mechanism."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, NamedTuple

from ..encoding.profiles import AgentProfile, SortedProfile
from ..encoding.symbolic_setting import SymbolicSetting
from ..model import clock
from ..model.errors import InputError, OutOfTime, Undecided
from ..model.evaluation import Infeasible, in_agent_order, in_order
from ..model.numbers import Profile, sorted_agents, write_profile
from ..model.outcome import Draw, merged
from ..model.setting import Setting
from ..scoring.parameters import unknown_value
from ..solver.evidence import recording
from ..symbolic import terms
from ..symbolic.paths import Oracle
from ..symbolic.profile import AGENT, REPORTS, sorted_report
from ..symbolic.program import Program
from ..symbolic.terms import Formula, Term
from ..symbolic.valuation import SortedSequence, Valuation
from ..tracing.function import MechanismFunction
from ..tracing.replay import call
from ..tracing.trace_check import TraceCheck

# The limits on the search for points off the boundaries of paths.
_MOST_AGENTS, _MOST_PATHS, _SECONDS = 32, 100, 2.0


class Sample(NamedTuple):
    """One instance on which to run a mechanism."""

    setting: Setting
    profile: Profile
    sizes: Mapping[str, Any]  # the values of the symbolic sizes
    values: Profile  # the values of the parameters

    @property
    def variables(self) -> dict[str, Any]:
        """The sizes and the parameters, by the names of their variables in a trace."""
        parameters = {unknown_value(i).children[0].data: value for i, value in enumerate(self.values)}
        return {**self.sizes, **parameters}


def point_of(profile: Profile, sizes: Mapping[str, Any], ascending: bool = False) -> Valuation:
    """Returns the point at which a program's terms take their values on this profile.

    Pass `ascending` if the profile is known to be sorted.
    """
    reports = {f"{AGENT}{agent}": report for agent, report in enumerate(profile)}
    ranked = SortedSequence(range(len(profile)), profile if ascending else in_order(profile))
    return Valuation({**reports, **sizes}, {REPORTS: ranked})


def profile_at(point: Valuation, setting: SymbolicSetting) -> Profile:
    """Returns the profile that a point stands for. This is the inverse of `point_of`."""
    if f"{AGENT}0" in point.variables:
        return AgentProfile(setting).at(point)
    return SortedProfile(setting).at(point)


def branch_oracle(setting: SymbolicSetting, by_agent: bool) -> Oracle:
    """Returns the function with which the tracer finds a profile that meets a branch's conditions, if any does.

    With `by_agent` and a numeric n, each point has a report for every agent, besides the sorted reports.
    """

    def oracle(conditions: Sequence[Formula]) -> Valuation | None:
        names_agents = any(node.op == "var" and node.data.startswith(AGENT) for node in terms.subterms(conditions))
        profile = AgentProfile(setting) if names_agents else SortedProfile(setting)
        point: Valuation | None = Valuation()
        if conditions or setting.assumptions or setting.site_order or setting.domain:
            point = setting.solve("the function can take this branch", [*conditions, *profile.definitions(conditions)])
        if point is None or not (by_agent and setting.n.is_constant):
            return point
        sizes = {name: value for name, value in point.variables.items() if not name.startswith(AGENT)}
        return point_of(profile.at(point), sizes, ascending=not names_agents)

    return oracle


def inner_points(program: Program, setting: SymbolicSetting, by_agent: bool) -> list[Valuation]:
    """Returns points off the boundaries of the paths, as far as the limits allow.

    The solver's own points lie on the boundaries, where different rules tend to agree.
    """
    if not setting.n.is_constant or setting.n.constant > _MOST_AGENTS or program.is_nonlinear:
        return []
    oracle = branch_oracle(setting, by_agent)
    no_ties = [sorted_report(rank - 1) < sorted_report(rank) for rank in setting.agents[1:]]
    points = []
    with suppress(OutOfTime, Undecided), recording(None), clock.at_most(_SECONDS, share=0.1):
        for path in program.paths[:_MOST_PATHS]:
            if not path.conditions:
                continue
            strict = _off_the_boundary(path.conditions)
            for wishes in (strict + no_ties, strict, no_ties):
                if point := oracle([*path.conditions, *wishes]):
                    points.append(point)
                    break
    return points


def _off_the_boundary(conditions: Sequence[Formula]) -> list[Formula]:
    """Returns formulas that make each inequality in the conditions strict, except those that form an equation."""
    sides = {node.children[0] for node in terms.subterms(conditions) if node.op == "le"}
    formulas = []
    for side in sorted(sides, key=attrgetter("age")):
        if isinstance(side, Term) and -side not in sides:
            formulas.append(~side.equals(0))
    return formulas


class _Returned(NamedTuple):
    """What a mechanism or its trace gives on one profile: some outcomes, or a failure."""

    draws: Sequence[Draw[Any]] = ()
    failure: str | None = None


@dataclass
class ProgramCheck(TraceCheck[Sample, _Returned]):
    """A comparison of a mechanism's traced program with real runs.

    `holding` gives a context in which the mechanism's parameters have a sample's values.
    """

    mechanism: MechanismFunction
    program: Program
    holding: Callable[[Profile], AbstractContextManager[object]] = nullcontext

    advice = "use only the operations that the manual lists"

    def difference_at(self, sample: Sample) -> str:
        if self.mechanism.reports == "sorted":
            sample = sample._replace(profile=in_order(sample.profile))
        if difference := super().difference_at(sample):
            return f"on the profile {write_profile(sample.profile)[:200]} {difference}"
        return ""

    def run(self, sample: Sample) -> _Returned:
        with self.holding(sample.values):
            try:
                draws, _ = call(self.mechanism, sample.setting, sample.profile)
            except (Infeasible, InputError) as failure:
                return _Returned(failure=str(failure))
        return _Returned(draws)

    def evaluate(self, sample: Sample) -> _Returned:
        profile = sample.profile
        if self.mechanism.reports == "sorted":
            point = Valuation(sample.variables, {REPORTS: SortedSequence(range(len(profile)), profile)})
        else:
            point = point_of(profile, sample.variables)
        leaf = self.program.leaf_at(point)
        if leaf.failure:
            return _Returned(failure=leaf.failure)
        order = sorted_agents(profile) if self.program.indexed_by_rank else range(len(profile))
        draws = []
        for draw in leaf.draws:
            assignment = draw.assignment and in_agent_order(order, draw.assignment)
            draws.append(Draw(point.number(draw.probability), tuple(map(point.number, draw.locations)), assignment))
        return _Returned(draws)

    def compare(self, sample: Sample, real: _Returned, traced: _Returned) -> str:
        if real.failure is not None:
            return "" if traced.failure else f"{real.failure}, but not when traced"
        if traced.failure:
            cause = "so that line does something that is not modelled"
            return f"it returns, but traced it raises {traced.failure}, {cause}"
        if set(merged(traced.draws)) == set(merged(real.draws)):
            return ""
        here, there = (write_profile(result.draws[0].locations) for result in (real, traced))
        return f"it returns one outcome on fractions (at {here}) and another when traced (at {there})"


def disagreement(
    mechanism: MechanismFunction, program: Program, setting: Setting, profile: Profile, sizes: Mapping[str, Any]
) -> str:
    """Returns how the trace differs from the function on this profile, or the empty string if it does not."""
    return ProgramCheck(mechanism, program).difference_at(Sample(setting, profile, sizes, ()))
