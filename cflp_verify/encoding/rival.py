"""Encodes an arbitrary feasible outcome for the solver to choose, with nothing assumed about its shape.

Such an outcome is a *rival* when a mechanism's outcome is compared with it, as in a ratio or in Pareto optimality. In
a lower bound it also stands for the outcome of the unknown mechanism.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations
from typing import Protocol

from ..model.evaluation import Evaluation, Precision, serve
from ..model.numbers import Profile, sorted_agents
from ..model.outcome import Draw
from ..model.setting import Setting
from ..scoring.formulas import GameTerms
from ..symbolic import terms
from ..symbolic.counting import at_most
from ..symbolic.terms import Formula, Term
from ..symbolic.valuation import Valuation
from .symbolic_setting import SymbolicSetting, fixed


def nearest(position: Term, locations: Sequence[Term]) -> Term:
    """Return the location nearest the position, and the left one if two are equally near."""
    best = locations[0]
    for location in locations[1:]:
        distance, best_distance = abs(position - location), abs(position - best)
        is_better = (distance < best_distance) | ((distance <= best_distance) & (location < best))
        best = terms.ite(is_better, location, best)
    return best


class SymbolicOutcome(Protocol):
    """An outcome on one profile whose locations and assignment are solver variables."""

    locations: list[Term]

    def constraints(self) -> list[Formula]:
        """Return the conditions under which the variables describe a feasible outcome."""

    def values(self, profile: Sequence[Term]) -> list[Term]:
        """Return each agent's cost or utility, where the agents stand at these positions."""

    def at(self, point: Valuation, setting: Setting, profile: Profile) -> Evaluation:
        """Return the outcome, in numbers, that the variables describe at a point."""


class AnyOutcome:
    """A `SymbolicOutcome` for any game, with a variable for each location and for each agent's use of each facility.

    With `free`, each agent uses the facility nearest its position instead. The variables' names start with `name`.
    """

    def __init__(
        self, symbolic_setting: SymbolicSetting, game: GameTerms, free: bool = False, name: str = "_rival"
    ) -> None:
        self._symbolic_setting = symbolic_setting
        self._game = game
        facilities = range(len(symbolic_setting.capacities))
        self._free = free or len(facilities) == 1
        self.locations = [terms.real(f"{name}{j}") for j in facilities]
        self._uses = [[terms.flag(f"{name}_serves{i}_at{j}") for j in facilities] for i in symbolic_setting.agents]

    def constraints(self, in_domain: bool = True) -> list[Formula]:
        """Return the conditions of feasibility. For a utility, `in_domain` keeps the facilities in the domain."""
        setting, capacities = self._symbolic_setting, self._symbolic_setting.capacities
        formulas = [setting.on_a_site(location) for location in self.locations]
        if in_domain and self._game.game.is_utility:
            formulas += [setting.in_domain(location, location) for location in self.locations]
        if not self._free:
            # Each agent uses exactly one facility, and no facility is overfull.
            formulas += [terms.any_of(row) for row in self._uses]
            formulas += [~(a & b) for row in self._uses for a, b in combinations(row, 2)]
            formulas += [at_most(fixed(c), [row[j] for row in self._uses]) for j, c in enumerate(capacities)]
        # Facilities that neither the capacities nor the preference tell apart can be numbered from left to right.
        for i, j in combinations(range(len(capacities)), 2):
            if capacities[i] is capacities[j] and self._game.facilities_are_alike:
                formulas.append(self.locations[i] <= self.locations[j])
        return formulas

    def served_at(self, agent: int, position: Term) -> Term:
        """Return the location of the facility that the agent uses, if it stands at this position."""
        if self._free:
            return nearest(position, self.locations)
        served = self.locations[-1]
        for uses, location in zip(self._uses[agent], self.locations[:-1], strict=False):
            served = terms.ite(uses, location, served)
        return served

    def value(self, agent: int, position: Term) -> Term:
        """Return the agent's cost or utility, if it stands at this position."""
        if self._free and self._game.is_distance:
            return terms.minimum(abs(position - location) for location in self.locations)
        return self._game.value(position, partial(self.served_at, agent, position), self.locations)

    def values(self, profile: Sequence[Term]) -> list[Term]:
        return [self.value(agent, position) for agent, position in enumerate(profile)]

    def loses_at_most(self, agent: int, position: Term, loss: Term, strictly: bool = False) -> Formula:
        """Return the condition that the agent's loss, which is its cost or its utility negated, is at most `loss`."""

        def within(own: Term) -> Formula:
            return own < loss if strictly else own <= loss

        if self._free or not self._game.is_distance:
            return within(self.value(agent, position) * self._game.game.sign)
        pairs = zip(self._uses[agent], self.locations, strict=True)
        return terms.all_of(uses.implies(within(position - site) & within(site - position)) for uses, site in pairs)

    def at(self, point: Valuation, setting: Setting, profile: Profile) -> Evaluation:
        """Return the outcome at a point, once the reference model has checked that it is feasible."""
        assignment = None
        if not self._free:
            assignment = tuple([point.holds(uses) for uses in row].index(True) for row in self._uses)
        draw = Draw(Fraction(1), tuple(map(point.number, self.locations)), assignment)
        return serve(setting, profile, sorted_agents(profile), [draw], "free", Precision.EXACT)
