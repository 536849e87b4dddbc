"""Finds the best truthful lottery on finitely many profiles, by linear programming with column generation.

The dual solution suggests the weights of a certificate. The arithmetic is in floats, and nothing here is trusted.
"""

from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import highspy
import numpy as np

from ...model import clock
from ...model.errors import OutOfTime, Undecided
from ...model.numbers import Profile
from .certificates import Lie, after_lie, objective_sign, optimum_of
from .tables import OutcomeTable, Placements

_LARGEST_WEIGHT = 1e3  # of an objective; the cap also keeps the first program feasible
_TOLERANCE = 1e-8


class _LieEntry(NamedTuple):
    """One side of the constraint that a lie does not pay: the liar's loss on the true or the reported profile."""

    constraint: int
    sign: int  # 1 on the true profile, and −1 on the reported one
    cluster: int  # of the liar, on this profile
    true_point: int


def least_entry(table: Any) -> tuple[int, int]:
    """Return the row and the column of a matrix's least entry."""
    row, column = np.unravel_index(table.argmin(), table.shape)
    return int(row), int(column)


class LotteryProgram:
    """The linear program whose variables are the probabilities of the outcomes on each profile.

    It minimises the ratio, or the additive error. Its constraints come in this order: for each profile, that its
    probabilities add up to 1; for each profile, that its expected objective is within the ratio; for each lie, that it
    does not pay. A list of *weights* has one for each constraint.
    """

    def __init__(self, placements: Placements, profiles: Sequence[Profile]) -> None:
        self.placements = placements
        self.tables = [OutcomeTable(placements, profile) for profile in profiles]
        self.lies: list[tuple[int, Lie]] = []  # each with the index of its true profile
        counted = [placements.problem.counts(profile) for profile in profiles]
        self._entries = [np.array(each, dtype=int).reshape(-1, 4) for each in self._list_lies(counted)]
        optima = np.zeros(len(profiles))
        for index, profile in enumerate(profiles):
            if counted[index]:
                optima[index] = float(optimum_of(placements.problem, placements.bound, profile))
        self._highs = _new_solver()
        self._add_constraints(optima, np.array(counted))
        self._add_first_outcomes()

    def _list_lies(self, counted: Sequence[bool]) -> list[list[_LieEntry]]:
        """Fill `lies` with those that lead from one profile to another, and return each profile's entries in them."""
        points = self.placements.points
        index_of = {table.profile: index for index, table in enumerate(self.tables)}
        entries: list[list[_LieEntry]] = [[] for _ in self.tables]
        for index, table in enumerate(self.tables):
            clock.check()
            if not counted[index]:
                continue
            for true, report in product(table.clusters, points):
                other = index_of.get(after_lie(table.profile, (true, report)))
                if report == true or other is None:
                    continue
                constraint, point = 2 * len(self.tables) + len(self.lies), points.index(true)
                entries[index].append(_LieEntry(constraint, 1, list(table.clusters).index(true), point))
                entries[other].append(_LieEntry(constraint, -1, list(self.tables[other].clusters).index(report), point))
                self.lies.append((index, (true, report)))
        return entries

    def _add_constraints(self, optima: Any, counted: Any) -> None:
        """Add the constraints, and the variable t to minimise. Each expected objective is at most t·scale + offset."""
        problem, highs, count, infinity = self.placements.problem, self._highs, len(self.tables), highspy.kHighsInf
        if problem.game.additive:
            scales, offsets = np.ones(count), optima * objective_sign(problem)
        else:
            scales, offsets = optima, np.zeros(count)
        lower = np.concatenate([np.ones(count), np.full(count + len(self.lies), -infinity)])
        upper = np.concatenate([np.ones(count), np.where(counted, offsets, infinity), np.zeros(len(self.lies))])
        highs.addRows(len(lower), lower, upper, 0, np.zeros(1, np.int32), np.zeros(0, np.int32), np.zeros(0))
        highs.addCol(1.0, -_LARGEST_WEIGHT, infinity, count, np.arange(count, 2 * count, dtype=np.int32), -scales)
        # An objective may exceed its limit, at a price that caps its weight in the dual.
        for index in range(count):
            highs.addCol(_LARGEST_WEIGHT, 0, infinity, 1, np.array([count + index], np.int32), np.array([-1.0]))

    def _add_first_outcomes(self) -> None:
        """Add each profile's best outcome, and one that is truthful: all facilities at a fixed point."""
        together = next(index for index, each in enumerate(self.placements.locations) if len(set(each)) == 1)
        for index, table in enumerate(self.tables):
            self._add_column(index, [(1, together, 0)])
            self._add_column(index, [(1, *least_entry(table.objective))])

    def _add_column(self, index: int, parts: Sequence[tuple[float, int, int]]) -> None:
        """Add a variable for a combination of outcomes on a profile. A part is a factor, a placement and a sharing."""
        table = self.tables[index]
        constraints, signs, clusters, points = self._entries[index].T
        probability = sum(factor for factor, _, _ in parts)
        objective = sum(factor * table.objective[placement, sharing] for factor, placement, sharing in parts)
        losses: Any = sum(factor * table.mean_losses(placement, sharing) for factor, placement, sharing in parts)
        values = np.concatenate([[probability, objective], signs * losses[clusters, points]])
        rows = np.concatenate([[index, len(self.tables) + index], constraints]).astype(np.int32)
        nonzero = abs(values) > 1e-12
        self._highs.addCol(0.0, 0, highspy.kHighsInf, int(nonzero.sum()), rows[nonzero], values[nonzero])

    def sums(self, index: int, weights: Any) -> Any:
        """Return one profile's weighted sum, by placement and sharing."""
        table = self.tables[index]
        constraints, signs, clusters, points = self._entries[index].T
        by_cluster = np.zeros((len(table.clusters), len(self.placements.points)))
        np.add.at(by_cluster, (clusters, points), signs * weights[constraints])
        return table.sums(weights[len(self.tables) + index], by_cluster)

    def slopes(self, sums: Any) -> Any:
        """Return, by ray and sharing, how much a sum changes for each unit that the facilities go further out."""
        near, far = np.array(self.placements.rays, dtype=int).reshape(-1, 2).T
        lengths = np.array([self._length(ray) for ray in self.placements.rays])
        return (sums[far] - sums[near]) / lengths[:, None]

    def _length(self, ray: tuple[int, int]) -> float:
        near, far = (self.placements.locations[end] for end in ray)
        return float(max(abs(a - b) for a, b in zip(near, far, strict=True)))

    def solve(self) -> Any:
        """Return the optimal dual weights. That of a profile's probabilities is its floor, negated."""
        while True:
            clock.check()
            self._highs.setOptionValue("time_limit", self._highs.getRunTime() + min(clock.remaining(), 1e6))
            self._highs.run()
            clock.check()
            status = self._highs.getModelStatus()
            if status == highspy.HighsModelStatus.kTimeLimit:
                raise OutOfTime("time ran out")
            if status != highspy.HighsModelStatus.kOptimal:
                raise Undecided(f"HiGHS did not solve the linear program ({self._highs.modelStatusToString(status)})")
            weights = -np.array(self._highs.getSolution().row_dual)
            added = [self._add_improving_columns(index, weights) for index in range(len(self.tables))]
            if not any(added):
                return weights

    def _add_improving_columns(self, index: int, weights: Any) -> bool:
        """Add the ray and the outcome that fall furthest below a profile's floor. Return whether there was either."""
        sums = self.sums(index, weights)
        slopes = self.slopes(sums)
        ray_improves = bool(slopes.size and slopes.min() < -10 * _TOLERANCE)
        if ray_improves:
            ray, sharing = least_entry(slopes)
            near, far = self.placements.rays[ray]
            factor = 1 / self._length((near, far))
            self._add_column(index, [(factor, far, sharing), (-factor, near, sharing)])
            sums[np.ravel(self.placements.rays)] = np.inf
        placement, sharing = least_entry(sums)
        outcome_improves = bool(sums[placement, sharing] + weights[index] < -100 * _TOLERANCE)
        if outcome_improves:
            self._add_column(index, [(1, placement, sharing)])
        return ray_improves or outcome_improves


def _new_solver() -> Any:
    # HiGHS refuses to run with another number of threads than it first had, and the user's code may have used it.
    highspy.Highs.resetGlobalScheduler(True)
    highs = highspy.Highs()
    # Strategy 4 is the primal simplex method, which resumes from its last basis when columns are added.
    for option, value in (("output_flag", False), ("threads", 1), ("presolve", "off"), ("simplex_strategy", 4)):
        highs.setOptionValue(option, value)
    return highs
