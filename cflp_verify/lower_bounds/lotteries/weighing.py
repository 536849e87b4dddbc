"""From a set of profiles to an exact proof: solve in floats, round the weights, and check."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations_with_replacement, pairwise
from typing import Any

import numpy as np

from ...model.finding import Finding, Verdict
from ...model.numbers import Profile
from ...provers.problem import FixedSizeProblem
from ...provers.ratios.exact import summit
from ...provers.ratios.scenario import Scenario
from ...solver.z3_solver import recording
from ...symbolic import terms
from ..bound import Bound
from ..saved import as_subject, file_text, number, profile_text
from .certificates import (
    Line,
    after_lie,
    decide_certificate,
    implied_bound,
    loss_weights,
    read_ledger,
    require_namelessness,
    sums,
)
from .programs import Program
from .tables import Layouts

_ROUNDS, _PATIENT_ROUNDS = 25, 4
_SCALE, _FAR = 10**6, 100


def _whole(weights: Any) -> Any:
    """Whole numbers in the same proportions: exactly so, if they are simple fractions."""
    fractions = [Fraction(max(0.0, weight)).limit_denominator(10**5) for weight in weights]
    scale = math.lcm(*(each.denominator for each in fractions))
    if scale <= 10**9 and np.allclose([float(each) for each in fractions], weights, rtol=0, atol=1e-9):
        return np.array([float(each * scale) for each in fractions])
    return np.round(np.maximum(weights, 0) * _SCALE)


def _lines(program: Program, suggested: Any) -> list[Line]:
    """Each floor is the exact sum of the outcome that is lowest in floats."""
    count, problem = len(program.tables), program.layouts.problem
    weights = np.concatenate([np.zeros(count), _whole(suggested[count:])])
    lies: list[dict[Any, Fraction]] = [{} for _ in range(count)]
    for (index, lie), weight in zip(program.lies, weights[2 * count :], strict=True):
        lies[index] |= {lie: Fraction(weight)} if weight else {}
    reached = {after_lie(table.profile, lie) for table, own in zip(program.tables, lies, strict=True) for lie in own}
    used = [i for i, table in enumerate(program.tables) if lies[i] or table.profile in reached]
    for index in used:
        # Rounding may let a sum fall without end as a facility goes away. More weight on the ratio stops that.
        for _ in range(50):
            if program.slopes(program.sums(index, weights))[0].min(initial=0) > -1e-4 or not problem.counts(
                program.tables[index].profile
            ):
                break
            weights[count + index] += 1
    lines = [Line(program.tables[i].profile, Fraction(weights[count + i]), lies[i], Fraction(0)) for i in used]
    losses, floored = loss_weights(lines), []
    for index, line in zip(used, lines, strict=True):
        table = program.sums(index, weights)
        lowest = np.argsort(table, axis=None)[:3]
        outcomes = [program.tables[index].outcome(*map(int, np.unravel_index(each, table.shape))) for each in lowest]
        floored.append(replace(line, floor=min(_sum(problem, line, losses[line.profile], each) for each in outcomes)))
    return floored


def _sum(problem: FixedSizeProblem, line: Line, weights: Any, outcome: Any) -> Fraction:
    game, x = problem.game, line.profile
    losses = (
        weight * problem.loss(outcome, agent, true) / x.count(report)
        for (true, report), weight in weights.items()
        for agent in range(len(x))
        if x[agent] == report
    )
    return sum(losses, line.ratio * game.objective_value(outcome) * (-1 if game.maximises else 1))


def _source(lines: Sequence[Line]) -> Iterator[str]:
    yield "# A lie is (true position, report): weight. No outcome takes a profile's weighted sum below at_least."
    for line in lines:
        lies = ", ".join(
            f"({number(true)}, {number(report)}): {weight}" for (true, report), weight in line.lies.items()
        )
        weights = f"ratio={line.ratio}, lies={{{lies}}}, at_least={number(line.floor)}"
        yield f"unknown.weigh({profile_text(line.profile)}, {weights})"


def _true_floors(
    problem: FixedSizeProblem, bound: Bound, lines: Sequence[Line]
) -> tuple[list[Line] | None, list[Profile]]:
    """The lines with floors that hold, unless some sum has none; and the locations that fall below the old ones."""
    lowered, below, setting = [], [], problem.symbolic_setting
    for line, outcome, total in sums(problem, bound, lines):
        scenario = Scenario(outcome.constraints(), -total, terms.term(1), lambda _: ())
        if (point := setting.solve("an outcome falls below its floor", scenario.exceeds(-line.floor))) is None:
            lowered.append(line)
            continue
        lowest = None if scenario.is_curved else summit(setting, [scenario], -line.floor)
        lowered += [replace(line, floor=-lowest.value)] if lowest and isinstance(lowest.value, Fraction) else []
        below.append(tuple(map(((lowest.point if lowest else None) or point).number, outcome.locations)))
    return lowered if len(lowered) == len(lines) else None, below


def best_on(problem: FixedSizeProblem, bound: Bound, profiles: Sequence[Profile], best: Fraction) -> Finding:
    """The proof of the best bound on these profiles, if that is above `best`. `support` has the profiles that count."""
    require_namelessness(problem)
    with recording(None):
        layouts = Layouts(problem, bound, sorted({place for profile in profiles for place in profile}))
        program = Program(layouts, list(dict.fromkeys(profiles)))
    for attempt in range(_ROUNDS):
        with recording(None):
            lines = _lines(program, program.solve())
            hoped = implied_bound(problem, bound, lines)
            details = {"support": [line.profile for line in lines]}
            if hoped <= best:
                return Finding(Verdict.UNKNOWN, f"these profiles give no more than {best}", details=details)
            lowered, below = _true_floors(problem, bound, lines)
            value = implied_bound(problem, bound, lines := lowered) if lowered else best
        if below and (value <= best or (attempt < _PATIENT_ROUNDS and value < bound.value)):
            layouts.add(list(dict.fromkeys(below)))
            continue
        value = _neat(value, bound.value)
        text = file_text(problem, proved := replace(bound, value=value), list(_source(lines)))
        found = as_subject(problem, text)
        if (finding := decide_certificate(found, proved, read_ledger(found).lines)).is_proved:
            return replace(finding, value=value, details=finding.details | details | {"adversary": text})
    return Finding(Verdict.UNKNOWN, f"after {_ROUNDS} rounds, real outcomes still fall below the suggested floors")


def _neat(value: Any, goal: Fraction) -> Fraction:
    """Rounded down to four decimals, unless it is a simple fraction or that would lose the goal."""
    if value == math.inf:
        return goal
    rounded = Fraction(math.floor(value * 10**4), 10**4)
    return Fraction(value) if value.denominator <= 1000 else goal if rounded < goal <= value else rounded


def on_a_grid(problem: FixedSizeProblem, steps: int, far: bool) -> list[Profile]:
    """Every profile on evenly spaced points. With `far`, some agents take one facility far away."""
    setting = problem.setting
    sites = [site for site in setting.sites if not isinstance(site, str)]
    low, high = setting.domain or ((min(sites), max(sites)) if sites[1:] else (Fraction(0), Fraction(steps)))
    points = [low + (high - low) * Fraction(step, steps) for step in range(steps + 1)]
    away = max(1, setting.n - sum(sorted(setting.capacities)[1:])) if far and setting.n > 1 else 0
    return [
        (*near, *[high + _FAR * (high - low)] * away)
        for near in combinations_with_replacement(points, setting.n - away)
    ]


def around(problem: FixedSizeProblem, support: Sequence[Profile], finer: bool, most: int) -> list[Profile]:
    """The profiles, and those that a move or two lead to: among their points, one step beyond, or halfway between."""
    points = sorted({place for profile in support for place in profile})
    step = min((b - a for a, b in pairwise(points)), default=Fraction(1))
    extra = [(a + b) / 2 for a, b in pairwise(points)] if finer else [points[0] - step, points[-1] + step]
    points = [place for place in (*points, *extra) if problem.setting.admits((place,) * problem.setting.n)]
    found = dict.fromkeys(support)
    for _ in range(2):
        found |= dict.fromkeys(
            after_lie(x, (true, report)) for x in list(found) for true in dict.fromkeys(x) for report in points
        )
        if len(found) >= most:
            break
    return list(found)[: max(most, len(support))]
