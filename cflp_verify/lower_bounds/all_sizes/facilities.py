"""Encodes feasibility for groups of agents: facility by facility where m is a number, and without them where not."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise, product

from ...encoding.rival import nearest
from ...encoding.symbolic_setting import SymbolicSetting, distinct_orders
from ...symbolic import terms
from ...symbolic.substitution import Substitution
from ...symbolic.terms import Formula, Term
from ..variables import location_variables, profile_name
from .groups import Group
from .outcomes import GroupedOutcome


class FixedMOutcome(GroupedOutcome):
    """A grouped outcome with a location for each facility, and a count of each group's agents that it serves."""

    def __init__(
        self,
        symbolic_setting: SymbolicSetting,
        question: int,
        singles: Sequence[Group],
        groups: Sequence[Group],
        free: bool,
    ) -> None:
        super().__init__(symbolic_setting, question, singles, groups)
        m, name = len(symbolic_setting.capacities), f"_{profile_name(question)}_count"
        self.locations = location_variables(question, m)
        self._free = free
        self._counts = [[terms.integer(f"{name}{index}_{j}") for j in range(m)] for index in range(len(self._groups))]

    def constraints(self) -> Iterator[Formula]:
        # Facilities are numbered from left to right, so their capacities may come in any order.
        yield from (left <= right for left, right in pairwise(self.locations))
        loads = [terms.total(column) for column in zip(*self._counts, strict=True)]
        yield terms.any_of(_within(loads, order) for order in distinct_orders(self._symbolic_setting.capacities))
        for index, (group, counts) in enumerate(zip(self._groups, self._counts, strict=True)):
            yield terms.total(counts).equals(group.size)
            for count, location in zip(counts, self.locations, strict=True):
                may_serve = self._may_serve(index, location)
                if self._free:
                    may_serve &= location.equals(nearest(self._positions[index], self.locations))
                yield (count >= 0) & (count > 0).implies(may_serve)

    def _payments(self, index: int) -> Iterator[tuple[Term, Term]]:
        for count, location in zip(self._counts[index], self.locations, strict=True):
            yield count, abs(self._positions[index] - location)

    def _fits(self, loads: tuple[Term, ...]) -> Formula:
        capacities = self._symbolic_setting.capacities
        rooms = []
        for hub_of_facility in product(range(len(loads)), repeat=len(capacities)):
            room = [terms.term(0)] * len(loads)
            for capacity, hub in zip(capacities, hub_of_facility, strict=True):
                room[hub] += capacity
            rooms.append(tuple(room))
        return terms.any_of(_within(loads, room) for room in dict.fromkeys(rooms))


def _within(loads: Sequence[Term], limits: Sequence[Term]) -> Formula:
    return terms.all_of(load <= limit for load, limit in zip(loads, limits, strict=True))


class EveryMOutcome(GroupedOutcome):
    """A grouped outcome for any number of facilities, each of which serves exactly k agents.

    No facility has a variable. Each group has one instead, for the nearest place at which any of its agents is served.
    See lemma "No facility by name".
    """

    def _place(self, role: str, index: int) -> Term:
        return terms.real(f"_{profile_name(self._question)}_{role}{index}")

    def _least_paid(self, index: int) -> Term:
        return abs(self._positions[index] - self._place("nearest", index))

    def _serves(self, index: int, place: Term) -> Formula:
        """Return a condition that holds if some agent of the group is served at this place."""
        far_enough = abs(self._positions[index] - place) >= self._least_paid(index)
        return (self._groups[index].size > 0) & self._may_serve(index, place) & far_enough

    def _left_over(self, count: Term) -> Term:
        """Return a term that differs from `count` by a multiple of k, and is as small as can easily be arranged."""
        (k,) = self._symbolic_setting.capacities
        if k.is_constant:
            return count - k * terms.floor(count * (1 / Fraction(k.constant)))
        is_variable = len(k.children) == 1 and k.children[0].op == "var" and k is terms.term(k.children[0])
        not_polynomial = [node for node in terms.subterms([count]) if node.op not in ("sum", "product", "var")]
        if is_variable and k.children[0] not in terms.subterms(not_polynomial):
            # The count is a polynomial in k with whole coefficients, and this leaves its constant term.
            return Substitution({k: terms.term(0)})(count)
        return count

    def constraints(self) -> Iterator[Formula]:
        (k,) = self._symbolic_setting.capacities
        for index, group in enumerate(self._groups):
            yield (group.size > 0).implies(self._may_serve(index, self._place("nearest", index)))
        # A cluster that does not fill whole facilities shares one with some agent outside it.
        for members, size in self._clusters():
            left_over, place = abs(self._left_over(size)), self._place("shared", members[0])
            outsiders = [index for index in range(len(self._groups)) if index not in members]
            serves_a_member = terms.any_of(self._serves(index, place) for index in members)
            serves_an_outsider = terms.any_of(self._serves(index, place) for index in outsiders)
            yield ((left_over > 0) & (left_over < k)).implies(serves_a_member & serves_an_outsider)

    def _payments(self, index: int) -> Iterator[tuple[Term, Term]]:
        yield self._groups[index].size, self._least_paid(index)

    def _fits(self, loads: tuple[Term, ...]) -> Formula:
        return terms.all_of(self._left_over(load).equals(0) for load in loads)
