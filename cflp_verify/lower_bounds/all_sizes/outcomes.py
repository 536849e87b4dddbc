"""What a mechanism below the bound must satisfy on one profile, in linear arithmetic over the sizes too.

Each fact is weaker than the truth: the cost counts only a few agents of each group, and any one rival stands for the
optimum. So a contradiction is a proof, and the lack of one says nothing.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import permutations, product

from ...encoding.symbolic_setting import SymbolicSetting
from ...model.optimum import Total
from ...symbolic import terms
from ...symbolic.substitution import Substitution
from ...symbolic.terms import Formula, Term
from ..constraints import below_bound
from ..questioning import SLACK, served_at
from .dialogues import PLACE
from .groups import Group

_MOST_COUNTED, _MOST_HUBS, _MOST_ROAMING = 12, 3, 3
_SCALES = (Fraction(1, 2), Fraction(1, 64))
Load = tuple[Term, Term, int]  # so many agents, their position, and the hub that serves them


class Outcome(ABC):
    sites: Sequence[Term] = ()

    def __init__(
        self, symbolic_setting: SymbolicSetting, question: int, singles: Sequence[Group], groups: Sequence[Group]
    ) -> None:
        self._symbolic_setting, self._question, self._singles = symbolic_setting, question, singles
        self._everyone = [*singles, *groups]
        self._positions = [group.positions[question] for group in self._everyone]

    @abstractmethod
    def structure(self) -> Iterator[Formula]:
        """What feasibility says."""

    @abstractmethod
    def _paid(self, index: int) -> Iterator[tuple[Term, Term]]:
        """Counts that add up to the group's size, each with a distance that so many of its agents pay at least."""

    @abstractmethod
    def _fits(self, loads: tuple[Term, ...]) -> Formula:
        """A condition under which the facilities can be shared among hubs with these loads."""

    def _may_serve(self, index: int, place: Term) -> Formula:
        """What is known of a place that serves some agent of the group."""
        own = (each.holds for each in self._everyone[index].brackets if each.question == self._question)
        single = served_at(self._question, index).equals(place) if index < len(self._singles) else terms.TRUE
        return single & terms.all_of(map(Substitution({PLACE: place}), own))

    def _clusters(self) -> Iterator[tuple[list[int], Term]]:
        """The groups that evidently stand at one position, and their size."""
        for position in dict.fromkeys(self._positions):
            members = [index for index, each in enumerate(self._positions) if each is position]
            yield members, terms.total(self._everyone[index].size for index in members)

    def _cost(self, total: Total, counted: int) -> Term:
        parts = [abs(self._positions[agent] - served_at(self._question, agent)) for agent in range(len(self._singles))]
        for index in range(len(self._singles), len(self._everyone)):
            parts += [
                terms.ite(count > level, distance, 0)
                for count, distance in self._paid(index)
                for level in range(counted)
            ]
        return terms.total(parts) if total is Total.SOCIAL else terms.maximum(parts)

    def _cheapest_of_large_clusters(self, bound: Term) -> Term:
        """The cost is at least the bound times this: a cluster of that many agents pays its least cost that often."""
        parts = []
        for members, size in self._clusters():
            counts: dict[Term, Term] = {}
            for count, distance in (each for index in members for each in self._paid(index)):
                counts[distance] = count + counts.get(distance, 0)
            options = [(count, distance) for distance, count in counts.items()]
            dearest = terms.maximum(distance for _, distance in options)
            cheapest = terms.minimum(terms.ite(count > 0, distance, dearest) for count, distance in options)
            parts.append(terms.ite(size >= bound, cheapest, 0))
        return terms.total(parts)

    def below(self, total: Total, bound: Term) -> Iterator[Formula]:
        """The bound must exceed 1."""
        counted = (
            1
            if total is Total.MAX
            else min(_MOST_COUNTED, 2 * math.ceil(bound.constant) + 1)
            if bound.is_constant
            else 2
        )
        cost = self._cost(total, counted)
        for rival, fits in self._rivals(total).items():
            if bound.is_constant or rival.is_constant:
                yield fits.implies(
                    cost <= (bound - SLACK) * rival
                    if rival.is_constant
                    else below_bound(cost, rival, Fraction(bound.constant), _SCALES, SLACK)
                )
            if total is Total.SOCIAL and rival.is_constant and rival.constant > 0:
                yield fits.implies(self._cheapest_of_large_clusters(bound) < rival)

    def _rivals(self, total: Total) -> dict[Term, Formula]:
        """Each rival's cost, and when it fits the capacities. It gathers the agents at the groups' positions."""
        hubs = list(
            dict.fromkeys(
                [*self._positions[len(self._singles) :], *(each for each in self._positions if each.is_constant)]
            )
        )[:_MOST_HUBS]
        fits = cache(self._fits)
        found: dict[Term, Formula] = {}
        for loads in self._sharings(hubs, total):
            if total is Total.SOCIAL:
                cost = terms.total(count * abs(position - hubs[hub]) for count, position, hub in loads)
            else:
                served = ([position for _, position, own in loads if own == hub] for hub in range(len(hubs)))
                cost = terms.maximum(
                    (terms.maximum(each) - terms.minimum(each)) * Fraction(1, 2) for each in served if each
                )
            at_hubs = tuple(terms.total(count for count, _, own in loads if own == hub) for hub in range(len(hubs)))
            condition = fits(at_hubs) & terms.all_of(count >= 0 for count, _, _ in loads)
            if not any(node.op == "product" for node in terms.subterms([cost])):
                found[cost] = found.get(cost, terms.FALSE) | condition
        return {cost: condition for cost, condition in found.items() if not self._symbolic_setting.entails(~condition)}

    def _sharings(self, hubs: Sequence[Term], total: Total) -> Iterator[list[Load]]:
        """Those away from the hubs go to any. Of the others, one or two go to another hub or, for the max cost, all."""
        roaming = [index for index, position in enumerate(self._positions) if position not in hubs]
        at_home = [
            terms.total(group.size for group, x in zip(self._everyone, self._positions, strict=True) if x is hub)
            for hub in hubs
        ]
        for chosen in product(range(len(hubs)), repeat=len(roaming)) if len(roaming) <= _MOST_ROAMING else ():
            away = [
                (self._everyone[index].size, self._positions[index], hub)
                for index, hub in zip(roaming, chosen, strict=True)
            ]
            home = [(count, hub, index) for index, (count, hub) in enumerate(zip(at_home, hubs, strict=True))]
            yield [*away, *home]
            for source, target in permutations(range(len(hubs)), 2):
                others = [*away, *home[:source], *home[source + 1 :]]
                if total is Total.MAX:
                    yield [*others, (at_home[source], hubs[source], target)]
                for count in map(terms.term, (1, 2) if total is Total.SOCIAL else ()):
                    yield [*others, (at_home[source] - count, hubs[source], source), (count, hubs[source], target)]
