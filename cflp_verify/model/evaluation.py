"""An outcome on one profile: who is served where, and at what cost."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from fractions import Fraction
from functools import cached_property
from typing import Any

from .assignment import Overfull, assign_blocks, assign_nearest, check_capacities
from .numbers import Profile, Ratio, on_common_scale, sorted_agents
from .optimum import Total, best_outcome
from .outcome import Allocation, Draw, agents_choose
from .rounding import margin
from .score import Score
from .setting import Setting


def _noise(profile: Profile, rounded: bool) -> Fraction:
    return margin(min(profile), max(profile)) if rounded else Fraction(0)


class Infeasible(Exception):
    """On this profile the function raised, or its outcome exceeds a capacity."""

    def __init__(self, cause: str, locations: Profile = ()) -> None:
        super().__init__(cause)
        self.locations = locations


@dataclass(frozen=True)
class Evaluation:
    """A feasible outcome on one profile. A deterministic mechanism has one allocation.

    `costs` are distances. In a game, `values` has the agents' own values, and `scores` the objectives by name.
    """

    setting: Setting
    profile: Profile
    allocations: tuple[Allocation, ...]
    free: bool = False
    rounded: bool = False
    scores: dict[str, Score] = field(default_factory=dict, compare=False, repr=False)
    own_values: Profile | None = field(default=None, compare=False, repr=False)
    is_utility: bool = field(default=False, compare=False, repr=False)

    @property
    def values(self) -> Profile:
        return self.costs if self.own_values is None else self.own_values

    def served_at(self, allocation: Allocation, agent: int, position: Fraction) -> Fraction:
        """For an agent whose true position may differ from its report. Between two facilities, a free one goes left."""
        if self.free:
            return min(allocation.locations, key=lambda location: (abs(position - location), location))
        return allocation.locations[allocation.assignment[agent]]

    def cost_to(self, agent: int, position: Fraction) -> Fraction:
        """The expected cost of an agent whose true position may differ from its report."""
        distances = (a.probability * abs(position - self.served_at(a, agent, position)) for a in self.allocations)
        return sum(distances, Fraction(0))

    @cached_property
    def _distances(self) -> list[tuple[Fraction, list[int]]]:
        """For each allocation, a weight and each agent's distance in units of it."""
        weighted = []
        for allocation in self.allocations:
            scale, (positions, locations) = on_common_scale(self.profile, allocation.locations)
            distances = [abs(x - locations[j]) for x, j in zip(positions, allocation.assignment, strict=True)]
            weighted.append((allocation.probability / scale, distances))
        return weighted

    @cached_property
    def costs(self) -> Profile:
        units = [unit for unit, _ in self._distances]
        rows = list(zip(*(distances for _, distances in self._distances), strict=True))
        cost = {row: sum((unit * d for unit, d in zip(units, row, strict=True)), Fraction(0)) for row in set(rows)}
        return tuple(cost[row] for row in rows)

    def score_by_distance(self, total: Total) -> Score:
        cost = sum((unit * total.of(distances) for unit, distances in self._distances), Fraction(0))
        return Score(cost, *best_outcome(self.profile, self.setting, total), noise=self.noise)

    def score(self, kind: str) -> Score:
        if kind not in self.scores and self.own_values is None:
            self.scores[kind] = self.score_by_distance(Total(kind))
        return self.scores[kind]

    def cost(self, kind: str) -> Fraction:
        """The expected "social" or "max" cost, or the value of the objective that was asked for."""
        return self.score(kind).value

    def optimum(self, kind: str) -> Fraction:
        return self.score(kind).optimum

    def ratio(self, kind: str) -> Ratio:
        return self.score(kind).measure()

    @cached_property
    def noise(self) -> Fraction:
        return _noise(self.profile, self.rounded)

    def to_json(self) -> dict[str, Any]:
        if len(self.allocations) == 1:
            return self.allocations[0].to_json()
        return {"lottery": [{"probability": str(a.probability), **a.to_json()} for a in self.allocations]}


class Precision(IntEnum):
    EXACT = 0
    INEXACT_CONSTANT = 1  # a constant such as √2 took part, so a tiny difference may be its error
    ROUNDED = 2  # the run went through floats
    CONFIRMING = 3  # so did this one, but it only confirms an exact one, so its numbers count as they are


def in_order(profile: Profile) -> Profile:
    return tuple(map(profile.__getitem__, sorted_agents(profile)))


def serve(
    setting: Setting,
    profile: Profile,
    order: Sequence[int],
    draws: Sequence[Draw[Fraction]],
    rule: str,
    precision: Precision,
) -> Evaluation:
    """Apply the assignment rule. `order` is that of `sorted_agents`, and an explicit assignment is in agent order."""
    rounded = precision >= Precision.ROUNDED

    def allocate(draw: Draw[Fraction]) -> Allocation:
        locations = tuple(map(_without_noise, draw.locations)) if precision is Precision.ROUNDED else draw.locations
        for location in locations if setting.sites else ():
            if min(abs(location - site) for site in setting.sites) > _noise(profile, precision > Precision.EXACT):
                raise Infeasible(f"a facility stands at {location}, which is no site", locations)
        try:
            if draw.assignment is not None:
                check_capacities(draw.assignment, setting.capacities)
                return Allocation(draw.probability, locations, draw.assignment)
            if rule == "blocks":
                by_rank = assign_blocks(setting.n, setting.capacities)
            else:
                ascending, slack = [profile[agent] for agent in order], [_noise(profile, rounded) / 1000]
                _, (reports, sites, (tolerance,)) = on_common_scale(ascending, locations, slack)
                by_rank = assign_nearest(reports, sites, setting.capacities, tolerance)
        except Overfull as overfull:
            raise Infeasible(str(overfull), locations) from None
        return Allocation(draw.probability, locations, in_agent_order(order, by_rank))

    needs_a_margin = precision in (Precision.INEXACT_CONSTANT, Precision.ROUNDED)
    return Evaluation(setting, profile, tuple(map(allocate, draws)), agents_choose(rule, draws), needs_a_margin)


def in_agent_order(order: Sequence[int], by_rank: Sequence[int]) -> tuple[int, ...]:
    assignment = [0] * len(order)
    for agent, facility in zip(order, by_rank, strict=True):
        assignment[agent] = facility
    return tuple(assignment)


def _without_noise(location: Fraction) -> Fraction:
    simple = location.limit_denominator(10**4)
    return simple if abs(simple - location) < Fraction(1, 10**11) * max(Fraction(1), abs(location)) else location
