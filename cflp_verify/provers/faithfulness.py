"""Tracing a mechanism with the solver's help, and comparing the trace with real runs before it is trusted."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import islice
from operator import attrgetter
from typing import Any

from ..encoding.profiles import AgentProfile, SortedProfile
from ..encoding.symbolic_setting import SymbolicSetting
from ..model import clock
from ..model.errors import InputError, OutOfTime, Undecided
from ..model.evaluation import Infeasible, in_agent_order, in_order
from ..model.numbers import Profile, sorted_agents, write_profile
from ..model.outcome import Draw, merged
from ..model.setting import Setting
from ..solver.z3_solver import recording
from ..symbolic import terms
from ..symbolic.paths import Oracle
from ..symbolic.profile import AGENT, REPORTS, sorted_report
from ..symbolic.program import Program
from ..symbolic.terms import Formula, Term
from ..symbolic.valuation import SortedSequence, Valuation
from ..tracing.function import MechanismFunction
from ..tracing.replay import call

_MOST_AGENTS, _MOST_PATHS, _SECONDS = 32, 100, 2.0


def point_of(profile: Profile, sizes: Mapping[str, Any], ascending: bool = False) -> Valuation:
    """The point at which a program's terms take their values on this profile."""
    reports = {f"{AGENT}{agent}": report for agent, report in enumerate(profile)}
    chain = SortedSequence(range(len(profile)), profile if ascending else in_order(profile))
    return Valuation({**reports, **sizes}, {REPORTS: chain})


def profile_at(point: Valuation, setting: SymbolicSetting) -> Profile:
    """The inverse of `point_of`."""
    return AgentProfile(setting).at(point) if f"{AGENT}0" in point.variables else SortedProfile(setting).at(point)


def branch_oracle(setting: SymbolicSetting, by_agent: bool) -> Oracle:
    def oracle(conditions: Sequence[Formula]) -> Valuation | None:
        names_agents = any(node.op == "var" and node.data.startswith(AGENT) for node in terms.subterms(conditions))
        profile = AgentProfile(setting) if names_agents else SortedProfile(setting)
        if not (conditions or setting.assumptions or setting.site_order or setting.domain):
            point: Valuation | None = Valuation()
        else:
            point = setting.solve("the function can take this branch", [*conditions, *profile.definitions(conditions)])
        if point is None or not (by_agent and setting.n.is_constant):
            return point
        sizes = {name: value for name, value in point.variables.items() if not name.startswith(AGENT)}
        return point_of(profile.at(point), sizes, ascending=not names_agents)

    return oracle


def inner_points(program: Program, setting: SymbolicSetting, by_agent: bool) -> list[Valuation]:
    """Points off the boundaries of the paths. The solver's own lie on them, where different rules tend to agree."""
    if not setting.n.is_constant or setting.n.constant > _MOST_AGENTS or program.is_nonlinear:
        return []
    oracle, points = branch_oracle(setting, by_agent), list[Valuation]()
    apart = [sorted_report(rank - 1) < sorted_report(rank) for rank in setting.agents[1:]]
    with suppress(OutOfTime, Undecided), recording(None), clock.at_most(_SECONDS, share=0.1):
        for conditions in filter(None, (path.conditions for path in program.paths[:_MOST_PATHS])):
            sides = {node.children[0] for node in terms.subterms(conditions) if node.op == "le"}
            strict = [
                ~side.equals(0)
                for side in sorted(sides, key=attrgetter("age"))
                if isinstance(side, Term) and -side not in sides
            ]
            found = (oracle([*conditions, *more]) for more in (strict + apart, strict, apart))
            points += islice(filter(None, found), 1)
    return points


def disagreement(
    mechanism: MechanismFunction, program: Program, setting: Setting, profile: Profile, sizes: Mapping[str, Any]
) -> str:
    """How the trace differs from the function itself on this profile, if it does."""
    if mechanism.reports == "sorted":
        profile = in_order(profile)
        point = Valuation(sizes, {REPORTS: SortedSequence(range(len(profile)), profile)})
    else:
        point = point_of(profile, sizes)
    if difference := _difference(mechanism, setting, profile, program, point):
        return f"on the profile {write_profile(profile)[:200]} {difference}"
    return ""


def _difference(
    mechanism: MechanismFunction, setting: Setting, profile: Profile, program: Program, point: Valuation
) -> str:
    leaf = program.leaf_at(point)
    try:
        draws, _ = call(mechanism, setting, profile)
    except (Infeasible, InputError) as failure:
        return "" if leaf.failure else f"{failure}, but not when traced"
    if leaf.failure:
        return f"it returns, but traced it raises {leaf.failure}, so that line does something that is not modelled"
    order = sorted_agents(profile) if program.indexed_by_rank else range(len(profile))
    traced = [
        Draw(
            point.number(d.probability),
            tuple(map(point.number, d.locations)),
            d.assignment and in_agent_order(order, d.assignment),
        )
        for d in leaf.draws
    ]
    if set(merged(traced)) != set(merged(draws)):
        shown = [write_profile(outcome[0].locations) for outcome in (draws, traced)]
        return f"it returns one outcome on fractions (at {shown[0]}) and another when traced (at {shown[1]})"
    return ""
