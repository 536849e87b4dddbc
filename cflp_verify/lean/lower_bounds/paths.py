"""Gives the adversary's paths in one form, whether the sizes are numbers or not."""

from collections.abc import Sequence
from dataclasses import replace

from ...encoding.symbolic_setting import SymbolicSetting
from ...lower_bounds.adversary_paths import AdversaryPath, trace_adversary
from ...lower_bounds.all_sizes.paths import GroupedAdversaryPath, Stretch
from ...lower_bounds.all_sizes.tracing import trace_at_all_sizes
from ...model.errors import Undecided
from ...model.setting import Setting
from ...provers.every_m.problem import EveryMProblem
from ...provers.problem import FixedSizeProblem
from ...provers.rules import AnyProblem
from ...symbolic import terms
from ...symbolic.paths import Path, Untraceable
from ...symbolic.substitution import Substitution
from ...symbolic.terms import Formula, Term
from ...tracing.library.every_m import EveryMSetting
from ...tracing.numbers.sizes import symbolic_int
from ..errors import NoCertificate

TracedPath = Path[GroupedAdversaryPath]


class _PathOfIndices(GroupedAdversaryPath):
    """A path that does not ask whether two agents are the same. In Lean an answer is a function of the index."""

    def single_out(self, index: Term) -> int:
        if index not in self.agents:
            self.require_no_key()
            self.agents.append(index)
        return self.agents.index(index)


def paths_of(problem: AnyProblem, conditions: Sequence[Formula]) -> list[TracedPath]:
    """Return the paths of the problem's adversary, at the sizes that meet the conditions."""
    try:
        setting = problem.symbolic_setting
        setting = replace(setting, assumptions=(*setting.assumptions, *conditions))
        if all(each.is_constant for each in setting.capacities) and (fewer := _with_choices(problem, setting)):
            return fewer
        if isinstance(problem, FixedSizeProblem):
            paths = trace_adversary(problem.mechanism, problem.setting)
            return [Path(path.conditions, path.point, _in_stretches(path.value, problem.setting.n)) for path in paths]
        return list(trace_at_all_sizes(problem.mechanism, problem.setting, setting, _PathOfIndices))
    except (Untraceable, Undecided) as obstacle:
        raise NoCertificate(f"the adversary cannot be followed at these sizes: {obstacle}") from None


def _with_choices(problem: AnyProblem, symbolic: SymbolicSetting) -> list[TracedPath]:
    """Return the paths with a variable for each agent that `min` or `max` chooses, or none if that does not apply.

    They are far fewer than the paths for each value of those variables. The adversary is traced as if its sizes were
    symbolic, by adding to each of them a variable that is known to be 0.
    """
    zero = terms.integer("_zero")
    n, *capacities = (size + zero for size in (symbolic.n, *symbolic.capacities))
    symbolic = replace(symbolic, n=n, capacities=tuple(capacities), assumptions=(*symbolic.assumptions, zero.equals(0)))
    setting: Setting = problem.setting
    if isinstance(problem, EveryMProblem):
        setting = EveryMSetting.of(symbolic_int(n), setting.m, symbolic_int(capacities[0]), symbolic.domain)
    else:
        setting = setting.changed(n=symbolic_int(n), capacities=tuple(map(symbolic_int, capacities)))
    try:
        paths = list(trace_at_all_sizes(problem.mechanism, setting, symbolic, _PathOfIndices))
    except (Untraceable, Undecided):
        return []
    if any(path.value.failure or path.value.choices != len(path.value.range_facts) for path in paths):
        return []
    chooses = any(path.value.choices for path in paths)
    return [_substituted(path, Substitution({zero: terms.term(0)})) for path in paths] if chooses else []


def _substituted(path: TracedPath, new: Substitution) -> TracedPath:
    old = path.value
    value = replace(
        old,
        profiles=[[Stretch(*map(new, each)) for each in profile] for profile in old.profiles],
        agents=list(map(new, old.agents)),
        range_facts=[replace(f, start=new(f.start), end=new(f.end), holds=new(f.holds)) for f in old.range_facts],
    )
    return Path(tuple(map(new, path.conditions)), path.point, value)


def _in_stretches(path: AdversaryPath, n: int) -> GroupedAdversaryPath:
    profiles = [[Stretch(terms.term(i), each) for i, each in enumerate(profile)] for profile in path.asked]
    return GroupedAdversaryPath(profiles, list(map(terms.term, range(n))), up_to_names=bool(path.ties))
