"""Encodes the unknown mechanism's outcome on one profile compactly, where agents pay their distances."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from ..encoding.symbolic_setting import SymbolicSetting, distinct_orders, fixed
from ..model.evaluation import Evaluation
from ..model.numbers import Profile
from ..model.outcome import Allocation
from ..model.setting import Setting
from ..symbolic import terms
from ..symbolic.counting import at_least
from ..symbolic.terms import Formula, Term
from ..symbolic.valuation import Valuation
from .variables import TermProfile, location_variables, profile_name, served_at


class CountedOutcome:
    """A `SymbolicOutcome` in which most agents are only counted, and have no variables of their own.

    Facilities are numbered from left to right. An agent that is `singled_out` may be served by any of them. The
    others, which must stand at constant positions, matter only through the cost. They are served in sorted order, and
    only the cuts between facilities are variables. That loses nothing, by lemma "Counted agents".
    """

    def __init__(
        self, symbolic_setting: SymbolicSetting, question: int, profile: TermProfile, singled_out: Sequence[int]
    ) -> None:
        self._symbolic_setting = symbolic_setting
        self._question = question
        name, facilities = f"_{profile_name(question)}", range(len(symbolic_setting.capacities))
        self.locations = location_variables(question, len(facilities))
        # Unequal capacities may stand in any order from left to right.
        self._capacities: Sequence[Term] = symbolic_setting.capacities
        if len(set(self._capacities)) > 1:
            self._capacities = [terms.integer(f"{name}_capacity{j}") for j in facilities]
        self._uses = {agent: [terms.flag(f"{name}_agent{agent}_uses{j}") for j in facilities] for agent in singled_out}
        others = [agent for agent in symbolic_setting.agents if agent not in self._uses]
        self._counted = sorted(others, key=lambda agent: profile[agent].constant)
        # Facility j serves the counted agents from cut j up to cut j + 1.
        inner_cuts = [terms.integer(f"{name}_cut{j}") for j in facilities[1:]]
        self._cuts = [terms.term(0), *inner_cuts, terms.term(len(self._counted))]

    def constraints(self) -> list[Formula]:
        """Return the conditions that the outcome is feasible, and serves each singled-out agent at its `served_at`."""
        ascending = [left <= right for left, right in (*pairwise(self.locations), *pairwise(self._cuts))]
        orders = distinct_orders(self._symbolic_setting.capacities)
        some_order = terms.any_of(terms.all_of(map(Term.equals, self._capacities, order)) for order in orders)
        return [*ascending, some_order, *self._singled_out_are_served(), *self._capacities_hold()]

    def _singled_out_are_served(self) -> Iterator[Formula]:
        for agent, uses in self._uses.items():
            place = served_at(self._question, agent)
            yield terms.any_of(uses)
            yield (self.locations[0] <= place) & (place <= self.locations[-1])  # implied, but it guides the solver
            for used, location in zip(uses, self.locations, strict=True):
                yield used.implies(place.equals(location))

    def _capacities_hold(self) -> Iterator[Formula]:
        for j, (start, end) in enumerate(pairwise(self._cuts)):
            room = self._capacities[j] - (end - start)
            users = [uses[j] for uses in self._uses.values()]
            yield room >= 0
            for count in range(1, len(users) + 1):
                yield at_least(count, users).implies(room >= count)

    def values(self, profile: Sequence[Term]) -> list[Term]:
        """Return each agent's distance to its facility."""
        distances = {agent: abs(profile[agent] - served_at(self._question, agent)) for agent in self._uses}
        for rank, agent in enumerate(self._counted):
            *earlier, last = self._possible_facilities(rank)
            distance = abs(profile[agent] - self.locations[last])
            for j in reversed(earlier):
                distance = terms.ite(self._cuts[j + 1] > rank, abs(profile[agent] - self.locations[j]), distance)
            distances[agent] = distance
        return [distances[agent] for agent in self._symbolic_setting.agents]

    def _possible_facilities(self, rank: int) -> list[int]:
        """Return the facilities that the capacities leave open to the counted agent of this rank.

        Facilities 0 to j must hold this agent and those before it, and facilities j to m − 1 it and those after it.
        """
        largest, m = max(map(fixed, self._symbolic_setting.capacities)), len(self.locations)
        return [j for j in range(m) if rank < largest * (j + 1) and len(self._counted) - rank <= largest * (m - j)]

    def at(self, point: Valuation, setting: Setting, profile: Profile) -> Evaluation:
        """Return the outcome at a point, with the facilities back in the order of the setting's capacities."""
        from_left = {agent: [point.holds(used) for used in uses].index(True) for agent, uses in self._uses.items()}
        for j, (start, end) in enumerate(pairwise(map(point.whole, self._cuts))):
            from_left |= dict.fromkeys(self._counted[start:end], j)
        # Sorting both numberings by capacity pairs each facility with one of the setting's that has its capacity.
        facilities = range(len(self.locations))
        here = sorted(facilities, key=lambda j: point.whole(self._capacities[j]))
        in_setting = sorted(facilities, key=lambda j: setting.capacities[j])
        renumbered = dict(zip(here, in_setting, strict=True))
        locations = tuple(point.number(self.locations[j]) for j in sorted(facilities, key=renumbered.__getitem__))
        assignment = tuple(renumbered[from_left[agent]] for agent in self._symbolic_setting.agents)
        return Evaluation(setting, profile, (Allocation(Fraction(1), locations, assignment),), False)
