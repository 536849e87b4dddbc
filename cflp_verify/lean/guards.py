"""Writes the `#guard` lines, which compare the mechanism in Lean with runs of the untouched Python function."""

import random
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from ..model.evaluation import Evaluation, Infeasible
from ..model.numbers import Profile
from ..model.setting import Setting
from ..provers.problem import FixedSizeProblem
from .expressions import listed, number
from .rule import LeanRule

_GUARDS, _SIZES, _MOST_AGENTS = 6, 6, 40


def guards(rule: LeanRule) -> str:
    """Return the guards under their heading."""
    lines = list(dict.fromkeys(_guard_lines(rule)))[:_GUARDS]
    return "\n".join(["-- The right sides are what the Python function gave.", *lines])


def _guard_lines(rule: LeanRule) -> Iterator[str]:
    chance = random.Random(0)
    problems = list(_problems(rule))
    for attempt in range(4 * _GUARDS):
        sizes, problem = problems[attempt % len(problems)]
        profile = _profile(problem.setting, chance)
        values = next(problem.parameters.samples(profile), None)
        if values is not None:
            with suppress(Infeasible):
                outcome = problem.at(values).run(profile)
                arguments = " ".join([*map(str, sizes), *(number(each).argument for each in values), listed(profile)])
                yield _guard(rule, f"mechanism {arguments}", outcome)


def _guard(rule: LeanRule, call: str, outcome: Evaluation) -> str:
    def served(allocation_index: int) -> str:
        allocation = outcome.allocations[allocation_index]
        return f"⟨{listed(allocation.locations)}, {listed(allocation.assignment)}⟩"

    if rule.is_lottery:
        chances = (
            f"expectation ({call}) (if · = {served(index)} then 1 else 0) = {allocation.probability}"
            for index, allocation in enumerate(outcome.allocations)
        )
        return "#guard " + " ∧\n  ".join(chances)
    return f"#guard {call} = {served(0)}"


def _problems(rule: LeanRule) -> Iterator[tuple[list[int], FixedSizeProblem]]:
    problem = rule.setting.problem
    if isinstance(problem, FixedSizeProblem):
        yield [], problem
        return
    for sizes in problem.region.first(_SIZES):
        values = [sizes[each] for each in rule.setting.size_names]
        yield values, FixedSizeProblem(problem.mechanism, problem.family.at(sizes), problem.game)


def _profile(setting: Setting, chance: random.Random) -> Profile:
    low, high = setting.domain or (Fraction(-8), Fraction(8))
    return tuple(low + (high - low) * Fraction(chance.randint(0, 16), 16) for _ in range(setting.n))
