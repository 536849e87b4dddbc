"""The best lottery on finitely many profiles, as a linear program whose columns are added as they pay. In floats."""

from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np

from ...model import clock
from ...model.errors import OutOfTime, Undecided
from ...model.numbers import Profile
from .certificates import Lie, after_lie, optimum_of
from .tables import Layouts, Table

_LARGEST_WEIGHT = 1e3  # of a ratio; it also keeps the first program feasible
_TOLERANCE = 1e-8


class Program:
    """It minimises t, where each profile's expected objective is at most t·scale + offset.

    The rows are: for each profile its probabilities, then for each its ratio, then the lies.
    """

    def __init__(self, layouts: Layouts, profiles: Sequence[Profile]) -> None:
        problem, known = layouts.problem, {profile: index for index, profile in enumerate(profiles)}
        self.layouts, self.tables = layouts, [Table(layouts, profile) for profile in profiles]
        counted = [problem.counts(profile) for profile in profiles]
        self.lies: list[tuple[int, Lie]] = []
        # Where each profile's outcomes enter the lies' rows: the row, the sign, the cluster and the true position.
        entries: list[list[tuple[int, int, int, int]]] = [[] for _ in profiles]
        for index, table in enumerate(self.tables):
            clock.check()
            for lie in ((true, report) for true in table.clusters for report in layouts.points if report != true):
                if counted[index] and (other := known.get(after_lie(table.profile, lie))) is not None:
                    row, true = 2 * len(profiles) + len(self.lies), layouts.points.index(lie[0])
                    entries[index].append((row, 1, list(table.clusters).index(lie[0]), true))
                    entries[other].append((row, -1, list(self.tables[other].clusters).index(lie[1]), true))
                    self.lies.append((index, lie))
        self._entries = [np.array(each, dtype=int).reshape(-1, 4) for each in entries]
        optima = np.array(
            [
                float(optimum_of(problem, layouts.bound, x)) if counts else 0.0
                for x, counts in zip(profiles, counted, strict=True)
            ]
        )
        self._start(optima, np.array(counted))

    def _start(self, optima: Any, counted: Any) -> None:
        game, count, infinity = self.layouts.problem.game, len(self.tables), highspy.kHighsInf
        scales = np.ones(count) if game.additive else optima
        offsets = optima * (-1 if game.maximises else 1) * game.additive
        # HiGHS refuses to run with another number of threads than it first had, and the user's code may have used it.
        highspy.Highs.resetGlobalScheduler(True)
        self._highs = highs = highspy.Highs()
        for option, value in (("output_flag", False), ("threads", 1), ("presolve", "off"), ("simplex_strategy", 4)):
            highs.setOptionValue(option, value)
        lower = np.concatenate([np.ones(count), np.full(count + len(self.lies), -infinity)])
        upper = np.concatenate([np.ones(count), np.where(counted, offsets, infinity), np.zeros(len(self.lies))])
        highs.addRows(len(lower), lower, upper, 0, np.zeros(1, np.int32), np.zeros(0, np.int32), np.zeros(0))
        highs.addCol(1.0, -_LARGEST_WEIGHT, infinity, count, np.arange(count, 2 * count, dtype=np.int32), -scales)
        for index in range(count):
            highs.addCol(_LARGEST_WEIGHT, 0, infinity, 1, np.array([count + index], np.int32), np.array([-1.0]))
        # All facilities at one point, whatever is reported, is truthful.
        together = next(row for row, places in enumerate(self.layouts.rows) if len(set(places)) == 1)
        for index, table in enumerate(self.tables):
            self._add(index, [(1, together, 0)])
            self._add(index, [(1, *map(int, np.unravel_index(table.objective.argmin(), table.objective.shape)))])  # type: ignore[list-item]

    def _add(self, index: int, parts: Sequence[tuple[float, int, int]]) -> None:
        """A column that is a weighted sum of outcomes, each a layout and a way."""
        table, (rows, signs, clusters, points) = self.tables[index], self._entries[index].T
        losses = sum(weight * table.mean_losses(row, way) for weight, row, way in parts)
        own = [
            sum(weight for weight, _, _ in parts),
            sum(weight * table.objective[row, way] for weight, row, way in parts),
        ]
        values = np.concatenate([own, signs * losses[clusters, points]])  # type: ignore[index]
        places, kept = np.concatenate([[index, len(self.tables) + index], rows]).astype(np.int32), abs(values) > 1e-12
        self._highs.addCol(0.0, 0, highspy.kHighsInf, int(kept.sum()), places[kept], values[kept])

    def sums(self, index: int, weights: Any) -> Any:
        """Of each outcome of a profile. `weights` has one for each row."""
        table, (rows, signs, clusters, points) = self.tables[index], self._entries[index].T
        by_cluster = np.zeros((len(table.clusters), len(self.layouts.points)))
        np.add.at(by_cluster, (clusters, points), signs * weights[rows])
        return table.sums(weights[len(self.tables) + index], by_cluster)

    def slopes(self, sums: Any) -> Any:
        """By ray and way: how the sum changes for each unit that facilities go further out."""
        rows = self.layouts.rows
        lengths = np.array(
            [
                float(max(abs(a - b) for a, b in zip(rows[near], rows[far], strict=True)))
                for near, far in self.layouts.rays
            ]
        )
        near, far = np.array(self.layouts.rays, dtype=int).reshape(-1, 2).T
        return (sums[far] - sums[near]) / lengths[:, None], lengths

    def solve(self) -> Any:
        """The weight of each row. That of a profile's probabilities is its floor, negated."""
        while True:
            clock.check()
            self._highs.setOptionValue("time_limit", self._highs.getRunTime() + min(clock.remaining(), 1e6))
            self._highs.run()
            clock.check()
            if (status := self._highs.getModelStatus()) == highspy.HighsModelStatus.kTimeLimit:
                raise OutOfTime("time ran out")
            if status != highspy.HighsModelStatus.kOptimal:
                raise Undecided(f"HiGHS did not solve the linear program ({self._highs.modelStatusToString(status)})")
            weights = -np.array(self._highs.getSolution().row_dual)
            if not sum([self._add_what_pays(index, weights) for index in range(len(self.tables))]):
                return weights

    def _add_what_pays(self, index: int, weights: Any) -> bool:
        sums = self.sums(index, weights)
        slopes, lengths = self.slopes(sums)
        if slopes.size and slopes.min() < -10 * _TOLERANCE:
            ray, way = map(int, np.unravel_index(slopes.argmin(), slopes.shape))
            near, far = self.layouts.rays[ray]
            self._add(index, [(1 / lengths[ray], far, way), (-1 / lengths[ray], near, way)])
            sums[np.ravel(self.layouts.rays)] = np.inf
        row, way = map(int, np.unravel_index(sums.argmin(), sums.shape))
        if pays := sums[row, way] + weights[index] < -100 * _TOLERANCE:
            self._add(index, [(1, row, way)])
        return bool(pays or (slopes.size and slopes.min() < -10 * _TOLERANCE))
