"""Some outcomes on each profile, in floats: the columns that the linear program can choose from."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Any

import numpy as np

from ...model import clock
from ...model.evaluation import Evaluation
from ...model.numbers import Profile
from ...model.optimum import Total
from ...model.outcome import Allocation
from ...provers.problem import FixedSizeProblem
from ..bound import Bound

_FAR = 50  # times the width of the profiles


@cache
def _shares(counts: tuple[int, ...], room: tuple[int, ...]) -> list[tuple[tuple[int, ...], ...]]:
    """Every way in which clusters of these sizes can be shared among facilities with this much room."""
    if not counts:
        return [()]
    rows = (row for row in product(*(range(min(counts[0], each) + 1) for each in room)) if sum(row) == counts[0])
    return [
        (row, *rest)
        for row in rows
        for rest in _shares(counts[1:], tuple(a - b for a, b in zip(room, row, strict=True)))
    ]


class Layouts:
    """Tuples of locations, and what each facility in each is worth to an agent at each point.

    A ray is a pair of layouts, of which the second has some facilities twice as far out: a lottery can send them
    ever further with ever less probability.
    """

    def __init__(self, problem: FixedSizeProblem, bound: Bound, points: Sequence[Fraction]) -> None:
        self.problem, self.bound, self.points = problem, bound, list(points)
        self.rows: list[Profile] = []
        self.rays: list[tuple[int, int]] = []
        self.losses = np.zeros((len(points), 0, problem.setting.m))
        setting = problem.setting
        places = [site for site in setting.sites if not isinstance(site, str)] or self._places()
        inside = [place for place in places if not bound.in_domain or setting.admits((place,) * setting.n)]
        self.add([row for row in product(inside, repeat=setting.m) if self._is_in_order(row)])
        if not (setting.sites or bound.in_domain):
            self._add_rays()

    def _places(self) -> list[Fraction]:
        middles = {(a + b) / 2 for a in self.points for b in self.points}
        enough = self.problem.terms.total is Total.SOCIAL and not self.bound.free
        return sorted({*self.points, *(self.problem.setting.domain or ()), *(() if enough else middles)})

    def _is_in_order(self, row: Profile) -> bool:
        room = self.problem.setting.capacities
        return not self.problem.terms.facilities_are_alike or all(
            row[j] <= row[j + 1] for j in range(len(row) - 1) if room[j] == room[j + 1]
        )

    def _add_rays(self) -> None:
        middle, far = (self.points[0] + self.points[-1]) / 2, _FAR * (self.points[-1] - self.points[0] + 1)
        for signs in product((-1, 0, 1), repeat=self.problem.setting.m):
            if any(signs):
                self.rays.append((len(self.rows), len(self.rows) + 1))
                self.add([tuple(middle + sign * far * times for sign in signs) for times in (1, 2)])

    def add(self, rows: Sequence[Profile]) -> None:
        self.rows += rows
        new = [[[float(self.loss(x, row, j)) for j in range(len(row))] for row in rows] for x in self.points]
        self.losses = np.concatenate([self.losses, np.array(new)], axis=1)

    def loss(self, position: Fraction, row: Profile, facility: int) -> Fraction:
        clock.check()
        outcome = Evaluation(
            self.problem.setting, (position,), (Allocation(Fraction(1), row, (facility,)),), self.bound.free
        )
        return self.problem.loss(outcome, 0, position)


class Table:
    """The outcomes of one profile: a layout, and a way to share the clusters among its facilities."""

    def __init__(self, layouts: Layouts, profile: Profile) -> None:
        self._layouts, self.profile, setting = layouts, profile, layouts.problem.setting
        self.clusters = Counter(profile)
        counts = tuple(self.clusters.values())
        ways = (
            [tuple((count, *[0] * (setting.m - 1)) for count in counts)]
            if layouts.bound.free
            else _shares(counts, tuple(setting.capacities))
        )
        self.shares = np.array(ways, dtype=float)  # way, cluster, facility
        self._objective = np.zeros((0, len(ways)))

    def outcome(self, row: int, way: int) -> Evaluation:
        assignment = tuple(
            j for shares in self.shares[way] for j, count in enumerate(shares) for _ in range(int(count))
        )
        allocation = Allocation(Fraction(1), self._layouts.rows[row], assignment)
        return Evaluation(self._layouts.problem.setting, self.profile, (allocation,), self._layouts.bound.free)

    @property
    def objective(self) -> Any:
        """By layout and way, and signed so that less is better."""
        if (known := len(self._objective)) < len(self._layouts.rows):
            self._objective = np.concatenate([self._objective, self._objectives(known)])
        return self._objective

    def _objectives(self, first: int) -> Any:
        layouts = self._layouts
        game, total = layouts.problem.game, layouts.problem.terms.total
        own = layouts.losses[
            [layouts.points.index(place) for place in self.clusters], first:
        ]  # cluster, layout, facility
        if total is Total.SOCIAL:
            return np.einsum("clj,wcj->lw", own, self.shares)
        if total is Total.MAX:
            return (own.transpose(1, 0, 2)[:, None] * (self.shares > 0)).max(axis=(2, 3))
        rows, ways = range(first, len(layouts.rows)), range(len(self.shares))
        values = [[float(game.objective_value(self.outcome(row, way))) for way in ways] for row in rows]
        clock.check()
        return np.array(values) * (-1 if game.maximises else 1)

    def sums(self, ratio: float, weights: Any) -> Any:
        """By layout and way. `weights` are by cluster and true position."""
        each = np.einsum("cp,plj->clj", weights / np.array(list(self.clusters.values()))[:, None], self._layouts.losses)
        return np.einsum("clj,wcj->lw", each, self.shares) + ratio * self.objective

    def mean_losses(self, row: int, way: int) -> Any:
        """By cluster and true position."""
        return (self.shares[way] / self.shares[way].sum(axis=1)[:, None]) @ self._layouts.losses[:, row].T
