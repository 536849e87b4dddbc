"""The unknown outcome on one profile, for the sum or the maximum of distances."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, pairwise

from ..encoding.rival import nearest
from ..encoding.symbolic_setting import SymbolicSetting, distinct_orders, fixed
from ..model.optimum import Total, group_sizes
from ..model.outcome import Allocation
from ..symbolic import terms
from ..symbolic.counting import at_least
from ..symbolic.sorting import order_statistics
from ..symbolic.terms import Formula, Term
from ..symbolic.valuation import Valuation
from .questioning import Asked, profile_name, served_at


def sites_of(question: int, count: int) -> list[Term]:
    return [terms.real(f"_{profile_name(question)}_site{j}") for j in range(count)]


class Answer:
    """The unknown outcome on one profile.

    Facilities are numbered from left to right, which only names them. The agents in `singled_out` may be served by any
    of them. The rest matter only through the cost, so they are counted, and served in sorted order: given how many
    each facility takes, no assignment is cheaper.
    """

    def __init__(
        self, symbolic_setting: SymbolicSetting, question: int, profile: Asked, singled_out: set[Term]
    ) -> None:
        self._symbolic_setting, self._question, self._profile = symbolic_setting, question, profile
        facilities, name = range(len(symbolic_setting.capacities)), f"_{profile_name(question)}"
        self.sites = sites_of(question, len(facilities))
        alike = len(set(symbolic_setting.capacities)) == 1
        self._capacities = (
            symbolic_setting.capacities if alike else [terms.integer(f"{name}_capacity{j}") for j in facilities]
        )
        self._uses = {
            agent: [terms.flag(f"{name}_agent{agent}_uses{j}") for j in facilities]
            for agent, position in enumerate(profile)
            if served_at(question, agent) in singled_out or not position.is_constant
        }
        self._counted = sorted(
            (i for i in symbolic_setting.agents if i not in self._uses), key=lambda i: profile[i].constant
        )
        inner = [terms.integer(f"{name}_cut{j}") for j in facilities[1:]]
        self._cuts = [terms.term(0), *inner, terms.term(len(self._counted))]

    def _options(self, order: int) -> list[int]:
        """The facilities that the capacities leave open to the counted agent of this order."""
        largest, m = max(map(fixed, self._symbolic_setting.capacities)), len(self.sites)
        return [j for j in range(m) if order < largest * (j + 1) and len(self._counted) - order <= largest * (m - j)]

    def structure(self) -> Iterator[Formula]:
        yield from (left <= right for left, right in (*pairwise(self.sites), *pairwise(self._cuts)))
        orders = distinct_orders(self._symbolic_setting.capacities)
        yield terms.any_of(terms.all_of(map(Term.equals, self._capacities, order)) for order in orders)
        for agent, uses in self._uses.items():
            served = served_at(self._question, agent)
            yield terms.any_of(uses)
            yield (self.sites[0] <= served) & (served <= self.sites[-1])
            yield from (used.implies(served.equals(site)) for used, site in zip(uses, self.sites, strict=True))
        for j, (start, end) in enumerate(pairwise(self._cuts)):
            room, users = self._capacities[j] - (end - start), [uses[j] for uses in self._uses.values()]
            yield room >= 0
            yield from (at_least(count, users).implies(room >= count) for count in range(1, len(users) + 1))

    def cost(self, kind: Total) -> Term:
        distances = [abs(self._profile[agent] - served_at(self._question, agent)) for agent in self._uses]
        for order, agent in enumerate(self._counted):
            *earlier, last = self._options(order)
            distance = abs(self._profile[agent] - self.sites[last])
            for j in reversed(earlier):
                distance = terms.ite(self._cuts[j + 1] > order, abs(self._profile[agent] - self.sites[j]), distance)
            distances.append(distance)
        return terms.total(distances) if kind is Total.SOCIAL else terms.maximum(distances)

    def optimum(self, kind: Total) -> Term:
        rank, n = order_statistics(self._profile), len(self._profile)

        def group(start: int, end: int) -> Term:
            if kind is Total.MAX:
                return (rank(end - 1) - rank(start)) * Fraction(1, 2)
            return terms.total(rank(end - 1 - i) - rank(start + i) for i in range((end - start) // 2))

        combine = terms.total if kind is Total.SOCIAL else terms.maximum
        cuts = (
            accumulate(sizes, initial=0)
            for sizes in group_sizes(n, list(map(fixed, self._symbolic_setting.capacities)))
        )
        return terms.minimum(combine(group(start, end) for start, end in pairwise(each)) for each in cuts)

    def allocation(self, point: Valuation) -> Allocation:
        """The outcome at a point, with the facilities back in the order of the setting's capacities."""
        from_left = {agent: [point.holds(used) for used in uses].index(True) for agent, uses in self._uses.items()}
        for j, (start, end) in enumerate(pairwise(map(point.whole, self._cuts))):
            from_left |= dict.fromkeys(self._counted[start:end], j)
        facilities = range(len(self.sites))
        placed = sorted(facilities, key=lambda j: point.whole(self._capacities[j]))
        named = sorted(facilities, key=lambda j: fixed(self._symbolic_setting.capacities[j]))
        index = dict(zip(placed, named, strict=True))
        locations = tuple(point.number(self.sites[j]) for j in sorted(facilities, key=index.__getitem__))
        return Allocation(
            Fraction(1), locations, tuple(index[from_left[agent]] for agent in self._symbolic_setting.agents)
        )


class FreeAnswer(Answer):
    """Each agent uses the nearest facility, and the left one of two."""

    def structure(self) -> Iterator[Formula]:
        yield from (left <= right for left, right in pairwise(self.sites))
        yield from (
            served_at(self._question, agent).equals(nearest(self._profile[agent], self.sites)) for agent in self._uses
        )

    def cost(self, kind: Total) -> Term:
        distances = [terms.minimum(abs(position - site) for site in self.sites) for position in self._profile]
        return terms.total(distances) if kind is Total.SOCIAL else terms.maximum(distances)

    def allocation(self, point: Valuation) -> Allocation:
        locations = tuple(map(point.number, self.sites))
        chosen = (point.number(nearest(position, self.sites)) for position in self._profile)
        return Allocation(Fraction(1), locations, tuple(map(locations.index, chosen)))
