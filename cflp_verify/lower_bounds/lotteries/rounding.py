"""Turns the linear program's weights, which are floats, into rows with whole weights and exact floors."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from ...model.evaluation import Evaluation
from ...provers.problem import FixedSizeProblem
from .certificates import CertificateRow, Lie, after_lie, loss_weights, objective_sign
from .programs import LotteryProgram

_SCALE = 10**6
_MOST_ADDED_WEIGHT = 50
_OUTCOMES_TRIED = 3


def rounded_rows(program: LotteryProgram, suggested: Any) -> list[CertificateRow]:
    """Return a row for each profile that a weighted lie starts from or leads to.

    Each floor is the least exact sum among the outcomes that are lowest in floats. It has yet to be checked.
    """
    count, tables = len(program.tables), program.tables
    weights = np.concatenate([np.zeros(count), _whole_numbers(suggested[count:])])
    lies: list[dict[Lie, Fraction]] = [{} for _ in tables]
    reported = set()
    for (index, lie), weight in zip(program.lies, weights[2 * count :], strict=True):
        if weight:
            lies[index][lie] = Fraction(weight)
            reported.add(after_lie(tables[index].profile, lie))
    used = [index for index, table in enumerate(tables) if lies[index] or table.profile in reported]
    rows = []
    for index in used:
        _stop_endless_fall(program, index, weights)
        rows.append(CertificateRow(tables[index].profile, Fraction(weights[count + index]), lies[index], Fraction(0)))
    problem, losses = program.placements.problem, loss_weights(rows)
    for place, (index, row) in enumerate(zip(used, rows, strict=True)):
        outcomes = _lowest_outcomes(program, index, weights)
        rows[place] = replace(row, floor=min(_exact_sum(problem, row, losses[row.profile], each) for each in outcomes))
    return rows


def _whole_numbers(weights: Any) -> Any:
    """Return whole numbers in nearly the same proportions, and in the very same if the weights are simple fractions."""
    fractions = [Fraction(max(0.0, weight)).limit_denominator(10**5) for weight in weights]
    scale = math.lcm(*(each.denominator for each in fractions))
    if scale <= 10**9 and np.allclose([float(each) for each in fractions], weights, rtol=0, atol=1e-9):
        return np.array([float(each * scale) for each in fractions])
    return np.round(np.maximum(weights, 0) * _SCALE)


def _stop_endless_fall(program: LotteryProgram, index: int, weights: Any) -> None:
    """Add weight to a profile's objective, if rounding lets its sum fall without end as a facility goes away."""
    for _ in range(_MOST_ADDED_WEIGHT):
        falls = program.slopes(program.sums(index, weights)).min(initial=0) <= -1e-4
        if not (falls and program.placements.problem.counts(program.tables[index].profile)):
            return
        weights[len(program.tables) + index] += 1


def _lowest_outcomes(program: LotteryProgram, index: int, weights: Any) -> list[Evaluation]:
    sums = program.sums(index, weights)
    placements, sharings = np.unravel_index(np.argsort(sums, axis=None)[:_OUTCOMES_TRIED], sums.shape)
    pairs = zip(placements, sharings, strict=True)
    return [program.tables[index].outcome(int(placement), int(sharing)) for placement, sharing in pairs]


def _exact_sum(
    problem: FixedSizeProblem, row: CertificateRow, weights: Mapping[Lie, Fraction], outcome: Evaluation
) -> Fraction:
    """Return a row's sum on one outcome. `weights` are those of the losses on its profile."""
    total = row.ratio * problem.game.objective_value(outcome) * objective_sign(problem)
    for (true, report), weight in weights.items():
        agents = [agent for agent, position in enumerate(row.profile) if position == report]
        total += weight * sum(problem.loss(outcome, agent, true) for agent in agents) / len(agents)
    return total
