"""Finds rivals that send the groups of a profile to a few hubs, and bounds the mechanism's cost by theirs."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, pairwise, product
from typing import NamedTuple

from ...model.optimum import Total
from ...symbolic import terms
from ...symbolic.terms import Term
from ...symbolic.valuation import Valuation
from ..expressions import Expr, dist, listed, maximum, number, subexpressions
from ..linear.sizes import as_omega_sees
from ..proof import Proof
from ..translation import meaning
from .census import Census, load
from .multiples import Multiples
from .scope import ProofScope, below

_MOST_HUBS = 4
_CUT_ANYWHERE = 12  # a group of more agents, or of a symbolic number, is cut only near its ends
_NEAR_THE_ENDS = (1, 2)


class GroupShare(NamedTuple):
    """So many agents of a group."""

    amount: Term
    group: int


class Hub(NamedTuple):
    """A place, and the agents that a rival serves there."""

    place: Expr
    deliveries: tuple[GroupShare, ...]


class Rival(NamedTuple):
    """A rival's cost, the conditions on the sizes under which it is feasible, and the proof from `fits0`, `fits1`, …"""

    cost: Expr
    conditions: tuple[Expr, ...]
    term: str

    def is_feasible_at(self, point: Valuation) -> bool:
        return all(point.holds(as_omega_sees(each)) for each in self.conditions)


def sum_up(addends: Sequence[Expr]) -> Expr:
    """Return a sum in the shape to which `sumN` and `sumQ` unfold."""
    return sum(addends, number(0, addends[0].sort))


class Rivals:
    """A source of rivals on one profile. Each cuts the groups, in the order that they have at some point, into runs."""

    def __init__(self, proof: Proof, total: Total, census: Census, scope: ProofScope) -> None:
        self._proof = proof
        self._total = total
        self._census = census
        self._groups = census.groups
        self._size = census.size
        self._scope = scope

    def best_at(self, point: Valuation, limit: Fraction | None) -> Rival | None:
        """Return the cheapest rival that is feasible at the point, if it costs less than the limit there."""

        def value(expression: Expr) -> Fraction:
            return point.number(as_omega_sees(expression))

        candidates = [(value(self._cost(hubs)), hubs) for hubs in self._candidates(value)]
        for cost, hubs in sorted(candidates, key=lambda each: each[0]):
            if limit is not None and cost >= limit:
                break
            if (rival := self._rival(hubs, value)) and rival.is_feasible_at(point):
                return rival
        return None

    def _candidates(self, value: Callable[[Expr], Fraction]) -> Iterator[list[Hub]]:
        setting, groups = self._proof.setting, self._groups
        order = sorted(range(len(groups)), key=lambda group: value(groups[group].position))
        cuts = [(rank, offset) for rank, group in enumerate(order) for offset in _offsets(groups[group].size)]
        most = _MOST_HUBS - 1 if setting.every_m else min(_MOST_HUBS, len(setting.capacities))
        for count in range(most):
            for chosen in combinations(cuts[1:], count):
                runs = [self._between(order, *ends) for ends in pairwise([cuts[0], *chosen, (len(order), cuts[0][1])])]
                hubs = [min(self._hubs(run), key=lambda hub: value(self._cost([hub])), default=None) for run in runs]
                if None not in hubs:
                    yield [hub for hub in hubs if hub]

    def _between(self, order: list[int], start: tuple[int, Term], end: tuple[int, Term]) -> tuple[GroupShare, ...]:
        deliveries = []
        for rank in range(start[0], min(end[0] + 1, len(order))):
            last = end[1] if rank == end[0] else self._groups[order[rank]].size
            amount = last - (start[1] if rank == start[0] else 0)
            if not amount.is_constant or amount.constant > 0:
                deliveries.append(GroupShare(amount, order[rank]))
        return tuple(deliveries)

    def _hubs(self, run: tuple[GroupShare, ...]) -> Iterator[Hub]:
        """Yield the places that may be best for a run, among those at which its cost is linear."""
        positions = list(dict.fromkeys(self._groups[each.group].position for each in run))
        if self._total is Total.MAX and len(positions) > 1:
            yield Hub((positions[0] + positions[-1]) / 2, run)
            return
        for place in positions:
            if all(each.amount.is_constant or self._groups[each.group].position is place for each in run):
                yield Hub(place, run)

    def _routes(self, hubs: Sequence[Hub], home: bool) -> list[tuple[GroupShare, int]]:
        """Return the deliveries that cost nothing, or else the others, each with the index of its hub."""
        routes = ((each, index) for index, hub in enumerate(hubs) for each in hub.deliveries)
        return [(each, h) for each, h in routes if (self._groups[each.group].position is hubs[h].place) == home]

    def _cost(self, hubs: Sequence[Hub]) -> Expr:
        cost = number(0)
        for (amount, group), hub in reversed(self._routes(hubs, home=False)):
            distance = dist(self._groups[group].position, hubs[hub].place)
            cost = maximum(distance, cost) if self._total is Total.MAX else amount.constant * distance + cost
        return cost

    def _loads(self, hubs: Sequence[Hub]) -> tuple[list[Expr], list[Expr]]:
        """Return how many agents the rival serves of each group, and how many at each hub."""
        routes = [*self._routes(hubs, home=False), *self._routes(hubs, home=True)]
        amounts = [(self._size(each.amount), each.group, hub) for each, hub in routes]
        by_group = [load([size for size, g, _ in amounts if g == group]) for group in range(len(self._groups))]
        return by_group, [load([size for size, _, h in amounts if h == hub]) for hub in range(len(hubs))]

    def _share(self, loads: list[Expr], value: Callable[[Expr], Fraction], need: Callable[[Expr], str]) -> str | None:
        """Return the proof that the listed facilities can be shared among hubs with these loads."""
        capacities, hubs = self._proof.setting.capacities, range(len(loads))
        m, nothing = len(capacities), number(0, "Nat")
        alike = len(set(capacities)) == 1
        for owners in combinations_with_replacement(hubs, m) if alike else product(hubs, repeat=m):
            rooms = [
                sum_up([each if owner == hub else nothing for each, owner in zip(capacities, owners, strict=True)])
                for hub in hubs
            ]
            if all(value(loads[hub]) <= value(rooms[hub]) for hub in hubs):
                return f"(.of {listed(owners)} {below(need(loads[hub] <= rooms[hub]) for hub in hubs)})"
        return None

    def _share_equally(self, hubs: Sequence[Hub], loads: list[Expr], need: Callable[[Expr], str]) -> str | None:
        """Return the proof that each hub's agents fill whole facilities."""
        setting, multiples = self._proof.setting, Multiples(self._proof)
        sizes = [terms.total(each.amount for each in hub.deliveries) for hub in hubs]
        if not multiples.k.is_constant and any(multiples.divided(size)[1] is not terms.term(0) for size in sizes):
            return None
        whole = below(multiples.divides(size, written, need) for size, written in zip(sizes, loads, strict=True))
        return f"(.equally {need(setting.capacities[0] > 0)} {whole} {need(sum_up(loads) <= setting.n)})"

    def _rival(self, hubs: Sequence[Hub], value: Callable[[Expr], Fraction]) -> Rival | None:
        conditions: list[Expr] = []

        def need(condition: Expr) -> str:
            if self._scope.entails(condition):
                return self._scope.omega(condition)
            conditions.append(condition)
            return f"fits{len(conditions) - 1}"

        served, loads = self._loads(hubs)
        every_m = self._proof.setting.every_m
        if not (shares := self._share_equally(hubs, loads, need) if every_m else self._share(loads, value, need)):
            return None
        everyone = below(need(self._size(group.size) <= each) for group, each in zip(self._groups, served, strict=True))
        away, home = (
            listed(f"({self._size(each.amount)}, {each.group}, {hub})" for each, hub in self._routes(hubs, at_home))
            for at_home in (False, True)
        )
        places = listed(hub.place for hub in hubs)
        term = f"census{self._census.question}.rival {places} {away} {home} one rfl rfl {everyone} {shares}"
        cost, simple = self._cost(hubs), self._simple_cost(hubs)
        if simple is not cost:
            is_number = simple.op == "number"
            no_less = f"(by decide +kernel : {cost <= simple})" if is_number else self._scope.linear(cost <= simple, [])
            term = f"simpler_cost ({term}) one {no_less}"
        return Rival(simple, tuple(conditions), term)

    def _simple_cost(self, hubs: Sequence[Hub]) -> Expr:
        """Return the cost with fewer cases: as a number, or as half the distance of two positions that share a hub."""
        cost = self._cost(hubs)
        if not any(part.op == "name" for part in subexpressions([cost])):
            return number(meaning(cost).constant)
        routes = self._routes(hubs, home=False)
        positions = list(dict.fromkeys(self._groups[each.group].position for each, _ in routes))
        places = {hubs[hub].place for _, hub in routes}
        is_halfway = len(positions) == 2 and places == {(positions[0] + positions[1]) / 2}
        return dist(*positions) / 2 if self._total is Total.MAX and is_halfway else cost


def _offsets(size: Term) -> list[Term]:
    """Return how many agents of a group may come before a cut."""
    if size.is_constant and size.constant <= _CUT_ANYWHERE:
        return list(map(terms.term, range(max(1, int(size.constant)))))
    return [*map(terms.term, (0, *_NEAR_THE_ENDS)), *(size - each for each in reversed(_NEAR_THE_ENDS))]
