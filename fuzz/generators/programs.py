"""Represents a mechanism as data, from which come both its Python source and its outcomes in the reference."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import Any

from ..reference.model import Allocation, Infeasible, Outcome, Profile, Run, Setting, assign, sorted_agents
from ..trees import Tree, name, tree

# What a program may read: its argument, the sorted reports, n, and the first and last capacity.
X, S, N, FIRST, LAST = map(name, ("x", "s", "n", "first", "last"))

_HEADER = """\
from fractions import Fraction

from cflp_verify import Lottery, Outcome, mechanism


@mechanism(reports="{reports}", assign="{rule}")
def generated(x, setting{further}):
    s, n, first, last = {ascending}, setting.n, setting.capacities[0], setting.capacities[-1]
"""


@dataclass(frozen=True)
class Draw:
    """One outcome that a generated mechanism may return, with its probability."""

    locations: tuple[Tree, ...]
    assignment: tuple[int, ...] | None = None
    probability: Fraction = Fraction(1)

    def python(self) -> str:
        locations = f"[{', '.join(location.python() for location in self.locations)}]"
        return locations if self.assignment is None else f"Outcome({locations}, {list(self.assignment)})"


Draws = tuple[Draw, ...]


@dataclass(frozen=True)
class Program:
    """A generated mechanism, which returns the draws of its first branch whose condition holds, or else `draws`."""

    reports: str
    assignment_rule: str
    draws: Draws
    branches: tuple[tuple[Tree, Draws], ...] = ()

    def source(self, *further: str) -> str:
        """Return the mechanism as Python. `further` names its parameters."""
        ascending = "x" if self.reports == "sorted" else "sorted(x)"
        lines = [f"    if {test.python()}:\n        return {_returned(draws)}\n" for test, draws in self.branches]
        header = _HEADER.format(
            reports=self.reports,
            rule=self.assignment_rule,
            ascending=ascending,
            further="".join(f", {each}" for each in further),
        )
        return "".join([header, *lines, f"    return {_returned(self.draws)}\n"])

    @property
    def every_draw(self) -> list[Draw]:
        return [*self.draws, *(draw for _, draws in self.branches for draw in draws)]

    def with_locations(self, changed: Callable[[Tree], Tree]) -> "Program":
        """Return the mechanism with `changed` applied to each of its locations."""

        def moved(draws: Draws) -> Draws:
            return tuple(replace(draw, locations=tuple(map(changed, draw.locations))) for draw in draws)

        return replace(self, draws=moved(self.draws), branches=tuple((test, moved(d)) for test, d in self.branches))

    def runner(self, setting: Setting, known: Mapping[str, Any] | None = None) -> Run:
        """Return a function from a profile to the mechanism's outcome. `known` has its parameters and sites."""
        return cache(lambda profile: self._run(setting, profile, known or {}))

    def _run(self, setting: Setting, profile: Profile, known: Mapping[str, Any]) -> Outcome:
        agents = sorted_agents(profile) if self.reports == "sorted" else list(range(setting.n))
        names = {"x": [profile[agent] for agent in agents], "s": sorted(profile), "n": setting.n}
        names |= {"first": setting.capacities[0], "last": setting.capacities[-1], **known}

        def allocate(draw: Draw) -> Allocation:
            locations = tuple(location.value(names) for location in draw.locations)
            if draw.assignment is None:
                return Allocation(
                    locations, assign(self.assignment_rule, setting, profile, locations), draw.probability
                )
            if not setting.has_room_for(draw.assignment):
                raise Infeasible
            by_agent = tuple(draw.assignment[agents.index(agent)] for agent in range(setting.n))
            return Allocation(locations, by_agent, draw.probability)

        try:
            return tuple(map(allocate, self._returned_draws(names)))
        except IndexError:  # The mechanism reads a rank that does not exist at this size.
            raise Infeasible from None

    def _returned_draws(self, names: Mapping[str, Any]) -> Draws:
        for condition, draws in self.branches:
            if condition.value(names):
                return draws
        return self.draws


def _returned(draws: Draws) -> str:
    if len(draws) == 1:
        return draws[0].python()
    return "Lottery([" + ", ".join(f"({tree(d.probability).python()}, {d.python()})" for d in draws) + "])"
