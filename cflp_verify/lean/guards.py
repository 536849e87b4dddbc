"""Writes the `#guard` lines, which compare the mechanism in Lean with runs of the untouched Python function."""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, cycle, groupby, islice

from ..model.errors import InputError
from ..model.evaluation import Evaluation, Infeasible
from ..model.numbers import Profile
from ..model.outcome import Allocation
from ..model.setting import Setting
from ..provers.every_m.problem import EveryMProblem
from ..provers.problem import FixedSizeProblem
from .errors import NoCertificate
from .expressions import listed, number
from .rule import LeanRule

_GUARDS, _ON_PATHS, _ATTEMPTS = 5, 3, 40
_SIZES = (7, 1, 4, 10, 0)  # which of the smallest sizes are run, in this order
_MOST_LISTED, _MOST_AGENTS = 30, 2_000  # a longer list is written by its runs; a larger profile is not run
_ROUNDING = Fraction(1, 10**9)


@dataclass(frozen=True)
class _Sample:
    """A profile to run, with the sizes and the parameters' values that go with it."""

    sizes: tuple[int, ...]
    problem: FixedSizeProblem
    profile: Profile
    values: Profile


def guards(rule: LeanRule) -> str:
    """Return the guards under their heading."""
    lines: dict[str, None] = {}
    for sample in islice(_samples(rule), _ATTEMPTS):
        if len(lines) < _GUARDS and (outcome := _confirmed_run(sample)) is not None:
            lines[_guard(rule, sample, outcome)] = None
    rounding = ", up to the rounding of its floats" if rule.setting.problem.mechanism.observed.floats else ""
    if not lines:
        return "-- The Python function gave no feasible outcome on the profiles that were tried."
    return "\n".join([f"-- The right sides are what the Python function gave{rounding}.", *lines])


def guard_modules(rule: LeanRule) -> list[str]:
    return ["Chances"] if rule.is_lottery else []


def list_text(entries: Sequence[object]) -> str:
    """Return a Lean list that can follow a function. A long one is written by its runs of equal entries."""
    runs = [(entry, len(list(run))) for entry, run in groupby(entries)]
    if len(entries) <= _MOST_LISTED or 4 * len(runs) > len(entries):
        return listed(entries)
    return f"({' ++ '.join(f'List.replicate {count} ({entry})' for entry, count in runs)})"


def outcome_text(allocation: Allocation) -> str:
    return f"⟨{list_text(allocation.locations)}, {list_text(allocation.assignment)}⟩"


def _confirmed_run(sample: _Sample) -> Evaluation | None:
    """Return the exact outcome if the untouched function gives it too, and None if either run fails or they differ."""
    with suppress(Infeasible, InputError):
        exact = sample.problem.at(sample.values).run(sample.profile)
        untouched = sample.problem.with_input_types(untouched=True).at(sample.values).run(sample.profile)
        if len(exact.allocations) == len(untouched.allocations) and all(
            map(_agree, exact.allocations, untouched.allocations)
        ):
            return exact
    return None


def _agree(one: Allocation, other: Allocation) -> bool:
    numbers = zip((one.probability, *one.locations), (other.probability, *other.locations), strict=True)
    return one.assignment == other.assignment and all(abs(a - b) <= _ROUNDING for a, b in numbers)


def _guard(rule: LeanRule, sample: _Sample, outcome: Evaluation) -> str:
    arguments = [*map(str, sample.sizes), *(number(each).argument for each in sample.values)]
    call = " ".join(["mechanism", *arguments, list_text(sample.profile)])
    if not rule.is_lottery:
        return f"#guard {call} = {outcome_text(outcome.allocations[0])}"
    chances: defaultdict[str, Fraction] = defaultdict(Fraction)
    for allocation in outcome.allocations:
        chances[outcome_text(allocation)] += allocation.probability
    return f"#guard {listed(chances)}.map (chance ({call})) = {listed(chances.values())}"


def _samples(rule: LeanRule) -> Iterator[_Sample]:
    """Yield generated profiles, and among the first of them a point on some paths of the rule."""
    generated = _generated(rule)
    return chain(islice(generated, _GUARDS - _ON_PATHS), islice(_on_paths(rule), _ON_PATHS), generated)


def _on_paths(rule: LeanRule) -> Iterator[_Sample]:
    problem = rule.setting.problem
    if isinstance(problem, EveryMProblem) or len((program := problem.encoding().program).paths) == 1:
        return
    for sample in islice(problem.samples(program), len(program.paths)):
        if sample.setting.n <= _MOST_LISTED:
            sizes = tuple(int(sample.sizes.get(name, 1)) for name in rule.setting.size_names)
            yield _Sample(sizes, _problem_at(rule, sizes), sample.profile, sample.values)


def _generated(rule: LeanRule) -> Iterator[_Sample]:
    chance = random.Random(0)
    problems = {sizes: _problem_at(rule, sizes) for sizes in _some_sizes(rule)}
    small = [(sizes, problem) for sizes, problem in problems.items() if problem.setting.n <= _MOST_AGENTS]
    if not small:
        raise NoCertificate(f"the rule is compared with the function in Lean, on at most {_MOST_AGENTS:,} agents")
    for sizes, problem in islice(cycle(small), _ATTEMPTS):
        profile = _profile(problem.setting, chance)
        for values in islice(problem.parameters.samples(profile), 1):
            yield _Sample(sizes, problem, profile, values)


def _some_sizes(rule: LeanRule) -> list[tuple[int, ...]]:
    problem = rule.setting.problem
    if isinstance(problem, FixedSizeProblem):
        return [()]
    smallest = problem.region.first(max(_SIZES) + 1)
    return [tuple(smallest[index % len(smallest)][name] for name in rule.setting.size_names) for index in _SIZES]


def _problem_at(rule: LeanRule, sizes: Sequence[int]) -> FixedSizeProblem:
    problem = rule.setting.problem
    if isinstance(problem, FixedSizeProblem):
        return problem
    setting = problem.family.at(dict(zip(rule.setting.size_names, sizes, strict=True)))
    return FixedSizeProblem(problem.mechanism, setting, problem.game)


def _profile(setting: Setting, chance: random.Random) -> Profile:
    """Return an unsorted profile that often has ties. On the whole line, floats hold its positions exactly."""
    low, high = setting.domain or (Fraction(-8), Fraction(8))
    run = 1 if setting.n <= _MOST_LISTED else setting.n // 5 + 1
    positions = [low + (high - low) * Fraction(chance.randint(0, 16), 16) for _ in range(setting.n)]
    return tuple(positions[agent // run] for agent in range(setting.n))
