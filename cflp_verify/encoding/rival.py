"""Any feasible outcome at all, for the solver to choose: nothing about its shape is assumed."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations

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
    """The location nearest the position; of two, the left one."""
    best = locations[0]
    for location in locations[1:]:
        own, other = abs(position - location), abs(position - best)
        best = terms.ite((own < other) | (own <= other) & (location < best), location, best)
    return best


class AnyOutcome:
    """With `free`, each agent uses the facility nearest its position. For a utility, facilities stay in the domain."""

    def __init__(
        self, symbolic_setting: SymbolicSetting, game: GameTerms, free: bool = False, name: str = "_rival"
    ) -> None:
        self._symbolic_setting, self._game = symbolic_setting, game
        facilities = range(len(symbolic_setting.capacities))
        self._free = free or len(facilities) == 1
        self.locations = [terms.real(f"{name}{j}") for j in facilities]
        self._uses = [[terms.flag(f"{name}_serves{i}_at{j}") for j in facilities] for i in symbolic_setting.agents]

    def constraints(self, in_domain: bool = True) -> list[Formula]:
        setting, capacities = self._symbolic_setting, self._symbolic_setting.capacities
        formulas = [setting.on_a_site(location) for location in self.locations]
        if in_domain and self._game.game.is_utility:
            formulas += [setting.in_domain(location, location) for location in self.locations]
        if not self._free:
            formulas += [terms.any_of(row) for row in self._uses]
            formulas += [~(a & b) for row in self._uses for a, b in combinations(row, 2)]
            formulas += [at_most(fixed(c), [row[j] for row in self._uses]) for j, c in enumerate(capacities)]
        twins = [(i, j) for i, j in combinations(range(len(capacities)), 2) if capacities[i] is capacities[j]]
        return formulas + [self.locations[i] <= self.locations[j] for i, j in twins if self._game.facilities_are_alike]

    def served_at(self, agent: int, position: Term) -> Term:
        if self._free:
            return nearest(position, self.locations)
        served = self.locations[-1]
        for uses, location in zip(self._uses[agent], self.locations[:-1], strict=False):
            served = terms.ite(uses, location, served)
        return served

    def value(self, agent: int, position: Term) -> Term:
        if self._free and self._game.is_distance:
            return terms.minimum(abs(position - location) for location in self.locations)
        return self._game.value(position, partial(self.served_at, agent, position), self.locations)

    def loses_at_most(self, agent: int, position: Term, loss: Term, strictly: bool = False) -> Formula:
        """A loss is a cost, or a utility negated."""

        def within(own: Term) -> Formula:
            return own < loss if strictly else own <= loss

        if self._free or not self._game.is_distance:
            return within(self.value(agent, position) * self._game.game.sign)
        pairs = zip(self._uses[agent], self.locations, strict=True)
        return terms.all_of(uses.implies(within(position - site) & within(site - position)) for uses, site in pairs)

    def at(self, point: Valuation, setting: Setting, profile: Profile) -> Evaluation:
        """The outcome at a point, checked by the reference model."""
        assignment = None if self._free else tuple([*map(point.holds, row)].index(True) for row in self._uses)
        draw = Draw(Fraction(1), tuple(map(point.number, self.locations)), assignment)
        return serve(setting, profile, sorted_agents(profile), [draw], "free", Precision.EXACT)
