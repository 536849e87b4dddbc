"""Defines settings, assignment rules and costs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

Profile = tuple[Fraction, ...]


@dataclass(frozen=True)
class Setting:
    """The number of agents, the facilities' capacities, and the interval of allowed reports."""

    n: int
    capacities: tuple[int, ...]  # n each, where there are none
    capacitated: bool
    domain: tuple[int, int] | None = None

    @property
    def m(self) -> int:
        return len(self.capacities)

    def admits(self, profile: Profile) -> bool:
        """Return whether the profile has n agents, all within the domain."""
        inside = self.domain is None or all(self.domain[0] <= position <= self.domain[1] for position in profile)
        return inside and len(profile) == self.n

    def has_room_for(self, assignment: Sequence[int]) -> bool:
        return all(assignment.count(facility) <= room for facility, room in enumerate(self.capacities))

    def keywords(self) -> dict[str, Any]:
        """Return the setting as keywords for cflp-verify."""
        facilities = {"capacities": list(self.capacities)} if self.capacitated else {"m": self.m}
        return {"n": self.n, **facilities} | ({"domain": list(self.domain)} if self.domain else {})


@dataclass(frozen=True)
class Allocation:
    """One outcome of a lottery: the locations, each agent's facility, and the probability.

    With no assignment, each agent uses the facility nearest its true position.
    """

    locations: Profile
    assignment: tuple[int, ...] | None
    probability: Fraction = Fraction(1)

    def served_at(self, agent: int, position: Fraction) -> Fraction:
        if self.assignment is None:
            return min(self.locations, key=lambda location: (abs(position - location), location))
        return self.locations[self.assignment[agent]]

    def distance(self, agent: int, position: Fraction) -> Fraction:
        return abs(position - self.served_at(agent, position))


Outcome = tuple[Allocation, ...]
Run = Callable[[Profile], Outcome]


class Infeasible(Exception):
    """The error for a mechanism that fails on a profile, or overfills a facility."""


def sorted_agents(profile: Profile) -> list[int]:
    return sorted(range(len(profile)), key=lambda agent: (profile[agent], agent))


def assign(rule: str, setting: Setting, profile: Profile, locations: Profile) -> tuple[int, ...] | None:
    """Return each agent's facility under an assignment rule, or None under `free`, where agents choose."""
    if rule == "free":
        return None
    room, assignment = list(setting.capacities), [0] * setting.n
    for agent in sorted_agents(profile):
        options = [facility for facility in range(setting.m) if room[facility]]
        if rule == "nearest":
            distances = [abs(profile[agent] - location) for location in locations]
            options = sorted((j for j in options if distances[j] == min(distances)), key=locations.__getitem__)
        if not options:
            raise Infeasible
        assignment[agent] = options[0]
        room[options[0]] -= 1
    return tuple(assignment)


def agent_cost(outcome: Outcome, agent: int, position: Fraction) -> Fraction:
    return sum((each.probability * each.distance(agent, position) for each in outcome), Fraction(0))


def total_cost(outcome: Outcome, profile: Profile, cost: str) -> Fraction:
    """Return the expected social or maximum cost."""

    def of(allocation: Allocation) -> Fraction:
        distances = [allocation.distance(agent, position) for agent, position in enumerate(profile)]
        return sum(distances, Fraction(0)) if cost == "social" else max(distances)

    return sum((each.probability * of(each) for each in outcome), Fraction(0))
