"""Tabulates some outcomes on each profile, in floats, as the columns that the linear program can choose from.

An outcome is a *placement* of the facilities and a *sharing* of the agents among them. Agents at one position form a
*cluster*. Nothing here is trusted.
"""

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
from .certificates import objective_sign

_FAR = 50  # times the width of the profiles
Sharing = tuple[tuple[int, ...], ...]  # for each cluster, how many of its agents each facility serves


@cache
def _sharings(clusters: tuple[int, ...], room: tuple[int, ...]) -> list[Sharing]:
    """Return every way to share clusters of these sizes among facilities with this much room."""
    if not clusters:
        return [()]
    found = []
    for first in product(*(range(min(clusters[0], each) + 1) for each in room)):
        if sum(first) == clusters[0]:
            room_left = tuple(each - taken for each, taken in zip(room, first, strict=True))
            found += [(first, *rest) for rest in _sharings(clusters[1:], room_left)]
    return found


class Placements:
    """A growing list of placements of the facilities, with the loss that each gives an agent at each of some points.

    A *ray* is a pair of placements, of which the second has some facilities twice as far out. It stands for lotteries
    that send those facilities ever further, with ever less probability.
    """

    def __init__(self, problem: FixedSizeProblem, bound: Bound, points: Sequence[Fraction]) -> None:
        self.problem = problem
        self.bound = bound
        self.points = list(points)
        self.locations: list[Profile] = []  # one tuple for each placement
        self.rays: list[tuple[int, int]] = []
        self.losses = np.zeros((len(points), 0, problem.setting.m))  # by point, placement and facility
        setting = problem.setting
        places = [site for site in setting.sites if not isinstance(site, str)] or self._likely_places()
        if bound.in_domain:
            places = [place for place in places if setting.admits((place,) * setting.n)]
        self.add([locations for locations in product(places, repeat=setting.m) if self._is_in_order(locations)])
        if not (setting.sites or bound.in_domain):
            self._add_rays()

    def _likely_places(self) -> list[Fraction]:
        """Return the points and the domain's ends, and also the midpoints unless the sums can bend only at points."""
        places = {*self.points, *(self.problem.setting.domain or ())}
        if self.problem.terms.total is not Total.SOCIAL or self.bound.free:
            places |= {(a + b) / 2 for a in self.points for b in self.points}
        return sorted(places)

    def _is_in_order(self, locations: Profile) -> bool:
        """Return whether neighbouring facilities that nothing tells apart stand from left to right."""
        if not self.problem.terms.facilities_are_alike:
            return True
        capacities = self.problem.setting.capacities
        alike = [j for j in range(len(locations) - 1) if capacities[j] == capacities[j + 1]]
        return all(locations[j] <= locations[j + 1] for j in alike)

    def _add_rays(self) -> None:
        middle, far = (self.points[0] + self.points[-1]) / 2, _FAR * (self.points[-1] - self.points[0] + 1)
        for signs in product((-1, 0, 1), repeat=self.problem.setting.m):
            if any(signs):
                self.rays.append((len(self.locations), len(self.locations) + 1))
                self.add([tuple(middle + sign * far * times for sign in signs) for times in (1, 2)])

    def add(self, placements: Sequence[Profile]) -> None:
        self.locations += placements
        new = [[self._losses_at(point, locations) for locations in placements] for point in self.points]
        self.losses = np.concatenate([self.losses, np.array(new)], axis=1)

    def _losses_at(self, position: Fraction, locations: Profile) -> list[float]:
        """Return the loss of an agent at this position, for each facility that it could be assigned to."""
        losses = []
        for facility in range(len(locations)):
            clock.check()
            allocation = Allocation(Fraction(1), locations, (facility,))
            outcome = Evaluation(self.problem.setting, (position,), (allocation,), self.bound.free)
            losses.append(float(self.problem.loss(outcome, 0, position)))
        return losses


class OutcomeTable:
    """The outcomes that a lottery may draw on one profile, by where the facilities stand and whom each serves."""

    def __init__(self, placements: Placements, profile: Profile) -> None:
        self._placements = placements
        self.profile = profile
        self.clusters = Counter(profile)
        setting, sizes = placements.problem.setting, tuple(self.clusters.values())
        if placements.bound.free:
            # Agents who choose ignore their assignment, so any one sharing will do.
            sharings = [tuple((size, *[0] * (setting.m - 1)) for size in sizes)]
        else:
            sharings = _sharings(sizes, tuple(setting.capacities))
        self._shares = np.array(sharings, dtype=float)  # by sharing, cluster and facility
        self._objective = np.zeros((0, len(sharings)))

    def outcome(self, placement: int, sharing: int) -> Evaluation:
        """Return one entry of the table in exact numbers."""
        assignment = []
        for counts in self._shares[sharing]:
            for facility, count in enumerate(counts):
                assignment += [facility] * int(count)
        placements = self._placements
        allocation = Allocation(Fraction(1), placements.locations[placement], tuple(assignment))
        return Evaluation(placements.problem.setting, self.profile, (allocation,), placements.bound.free)

    @property
    def objective(self) -> Any:
        """The objective by placement and sharing, with the sign that makes less better."""
        known = len(self._objective)
        if known < len(self._placements.locations):
            self._objective = np.concatenate([self._objective, self._objectives_from(known)])
        return self._objective

    def _objectives_from(self, first: int) -> Any:
        """Return the rows of `objective` for the placements from `first` on."""
        placements = self._placements
        problem = placements.problem
        points = [placements.points.index(position) for position in self.clusters]
        losses = placements.losses[points, first:]  # by cluster, placement and facility
        if problem.terms.total is Total.SOCIAL:
            return np.einsum("clj,scj->ls", losses, self._shares)
        if problem.terms.total is Total.MAX:
            return (losses.transpose(1, 0, 2)[:, None] * (self._shares > 0)).max(axis=(2, 3))
        sharings = range(len(self._shares))
        values = [
            [float(problem.game.objective_value(self.outcome(placement, sharing))) for sharing in sharings]
            for placement in range(first, len(placements.locations))
        ]
        clock.check()
        return np.array(values) * objective_sign(problem)

    def sums(self, ratio: float, weights: Any) -> Any:
        """Return the profile's weighted sum by placement and sharing. `weights` are by cluster and true position."""
        per_agent = weights / np.array(list(self.clusters.values()))[:, None]
        losses = np.einsum("cp,plj->clj", per_agent, self._placements.losses)
        return np.einsum("clj,scj->ls", losses, self._shares) + ratio * self.objective

    def mean_losses(self, placement: int, sharing: int) -> Any:
        """Return the mean loss in one outcome, by cluster and true position."""
        shares = self._shares[sharing]
        return (shares / shares.sum(axis=1)[:, None]) @ self._placements.losses[:, placement].T
