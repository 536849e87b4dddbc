"""Evaluating a mechanism's outcome on one profile: who is served where, and at what cost."""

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
    """Return the margin within which positions on this profile count as equal, which is 0 if nothing was rounded."""
    return margin(min(profile), max(profile)) if rounded else Fraction(0)


class Infeasible(Exception):
    """The error that on some profile the function raised, or its outcome breaks a capacity or misses the sites."""

    def __init__(self, cause: str, locations: Profile = ()) -> None:
        super().__init__(cause)
        self.locations = locations


@dataclass(frozen=True)
class Evaluation:
    """A feasible outcome on one profile, with its costs.

    Attributes:
        allocations: The outcomes that can occur, each with its probability. A deterministic mechanism has one.
        free: Whether each agent uses the facility nearest its true position.
        rounded: Whether rounding may have changed the numbers.
        scores: The objectives that have been computed, by name.
        own_values: In a game, each agent's cost or utility. Otherwise None, and `costs` has the distances.
        is_utility: Whether the agents want their values large.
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
        """Each agent's expected cost or utility in the game, which by default is its distance."""
        return self.costs if self.own_values is None else self.own_values

    def served_at(self, allocation: Allocation, agent: int, position: Fraction) -> Fraction:
        """Return where an agent with this true position is served, which may differ from the agent's report.

        An agent who is free to choose, and stands midway between two facilities, goes left.
        """
        if self.free:
            return min(allocation.locations, key=lambda location: (abs(position - location), location))
        return allocation.locations[allocation.assignment[agent]]

    def cost_to(self, agent: int, position: Fraction) -> Fraction:
        """Return the expected distance for an agent with this true position, whatever it reported."""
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
        """Each agent's expected distance to its facility."""
        units = [unit for unit, _ in self._distances]
        rows = list(zip(*(distances for _, distances in self._distances), strict=True))
        cost = {row: sum((unit * d for unit, d in zip(units, row, strict=True)), Fraction(0)) for row in set(rows)}
        return tuple(cost[row] for row in rows)

    def score_by_distance(self, total: Total) -> Score:
        """Return the expected sum or maximum of the distances, together with the optimum."""
        cost = sum((unit * total.of(distances) for unit, distances in self._distances), Fraction(0))
        return Score(cost, *best_outcome(self.profile, self.setting, total), noise=self.noise)

    def score(self, kind: str) -> Score:
        """Return the outcome's score on the objective of this name."""
        if kind not in self.scores and self.own_values is None:
            self.scores[kind] = self.score_by_distance(Total(kind))
        return self.scores[kind]

    def cost(self, kind: str) -> Fraction:
        """Return the expected "social" or "max" cost, or the value of the objective that was asked for."""
        return self.score(kind).value

    def optimum(self, kind: str) -> Fraction:
        """Return the best value that any feasible outcome has for this objective on this profile."""
        return self.score(kind).optimum

    def ratio(self, kind: str) -> Ratio:
        """Return the outcome's ratio to the optimum, or its additive error if that was asked for."""
        return self.score(kind).measure()

    @cached_property
    def noise(self) -> Fraction:
        """The margin within which a difference may be due to rounding."""
        return _noise(self.profile, self.rounded)

    def to_json(self) -> dict[str, Any]:
        if len(self.allocations) == 1:
            return self.allocations[0].to_json()
        return {"lottery": [{"probability": str(a.probability), **a.to_json()} for a in self.allocations]}


class Precision(IntEnum):
    """The degree to which the numbers of one run can be trusted to be exact."""

    EXACT = 0
    INEXACT_CONSTANT = 1  # a constant such as √2 took part, so a tiny difference may be its error
    ROUNDED = 2  # the run went through floats
    CONFIRMING = 3  # so did this one, but it only confirms an exact one, so its numbers count as they are


def in_order(profile: Profile) -> Profile:
    """Return the profile sorted."""
    return tuple(map(profile.__getitem__, sorted_agents(profile)))


def serve(
    setting: Setting,
    profile: Profile,
    order: Sequence[int],
    draws: Sequence[Draw[Fraction]],
    rule: str,
    precision: Precision,
) -> Evaluation:
    """Assign the agents by the rule and return the evaluation, or raise `Infeasible`.

    `order` is that of `sorted_agents`. A draw's explicit assignment is in agent order, and overrides the rule.
    """
    rounded = precision >= Precision.ROUNDED

    def allocate(draw: Draw[Fraction]) -> Allocation:
        locations = tuple(map(_without_noise, draw.locations)) if precision is Precision.ROUNDED else draw.locations
        if setting.sites:
            _require_sites(locations, setting.sites, _noise(profile, precision > Precision.EXACT))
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


def _require_sites(locations: Profile, sites: Profile, noise: Fraction) -> None:
    for location in locations:
        if min(abs(location - site) for site in sites) > noise:
            raise Infeasible(f"a facility stands at {location}, which is no site", locations)


def in_agent_order(order: Sequence[int], by_rank: Sequence[int]) -> tuple[int, ...]:
    """Turn an assignment that lists the agents in sorted order into one that lists them by agent."""
    assignment = [0] * len(order)
    for agent, facility in zip(order, by_rank, strict=True):
        assignment[agent] = facility
    return tuple(assignment)


def _without_noise(location: Fraction) -> Fraction:
    """Return the simple fraction that a rounded location is very near to, or else the location itself."""
    simple = location.limit_denominator(10**4)
    return simple if abs(simple - location) < Fraction(1, 10**11) * max(Fraction(1), abs(location)) else location
