"""Two views of an outcome's facilities: each with its load where m is a number, and none by name where it is not."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise, product

from ...encoding.rival import nearest
from ...encoding.symbolic_setting import SymbolicSetting, distinct_orders
from ...symbolic import terms
from ...symbolic.substitution import Substitution
from ...symbolic.terms import Formula, Term
from ..answers import sites_of
from ..questioning import profile_name
from .groups import Group
from .outcomes import Outcome


class EachFacility(Outcome):
    def __init__(
        self,
        symbolic_setting: SymbolicSetting,
        question: int,
        singles: Sequence[Group],
        groups: Sequence[Group],
        free: bool,
    ) -> None:
        super().__init__(symbolic_setting, question, singles, groups)
        self.sites, self._free = sites_of(question, len(symbolic_setting.capacities)), free
        name = f"_{profile_name(question)}_count"
        self._counts = [
            [terms.integer(f"{name}{g}_{j}") for j in range(len(self.sites))] for g in range(len(self._everyone))
        ]

    def structure(self) -> Iterator[Formula]:
        yield from (left <= right for left, right in pairwise(self.sites))
        loads = [terms.total(column) for column in zip(*self._counts, strict=True)]
        yield terms.any_of(
            terms.all_of(map(Term.__le__, loads, order)) for order in distinct_orders(self._symbolic_setting.capacities)
        )
        for index, (group, counts) in enumerate(zip(self._everyone, self._counts, strict=True)):
            yield terms.total(counts).equals(group.size)
            for count, site in zip(counts, self.sites, strict=True):
                chosen = site.equals(nearest(self._positions[index], self.sites)) if self._free else terms.TRUE
                yield (count >= 0) & (count > 0).implies(self._may_serve(index, site) & chosen)

    def _paid(self, index: int) -> Iterator[tuple[Term, Term]]:
        return (
            (count, abs(self._positions[index] - site))
            for count, site in zip(self._counts[index], self.sites, strict=True)
        )

    def _fits(self, loads: tuple[Term, ...]) -> Formula:
        capacities = self._symbolic_setting.capacities
        shares = product(range(len(loads)), repeat=len(capacities))
        rooms = dict.fromkeys(
            tuple(
                terms.total(c for c, own in zip(capacities, share, strict=True) if own == hub)
                for hub in range(len(loads))
            )
            for share in shares
        )
        return terms.any_of(terms.all_of(map(Term.__le__, loads, room)) for room in rooms)


class FullFacilities(Outcome):
    """Any number of facilities, each with exactly k agents. A group has a variable for its nearest place of service."""

    def _place(self, role: str, index: int) -> Term:
        return terms.real(f"_{profile_name(self._question)}_{role}{index}")

    def _least_paid(self, index: int) -> Term:
        return abs(self._positions[index] - self._place("nearest", index))

    def _serves(self, index: int, place: Term) -> Formula:
        far_enough = abs(self._positions[index] - place) >= self._least_paid(index)
        return (self._everyone[index].size > 0) & self._may_serve(index, place) & far_enough

    def _left_over(self, count: Term) -> Term:
        """A number that differs from `count` by a multiple of k: it drops each product that has k as a factor."""
        (k,), parts = self._symbolic_setting.capacities, terms.subterms([count])
        if k.is_constant:
            return count - k * terms.floor(count * (1 / Fraction(k.constant)))
        rounded = terms.subterms(each for each in parts if each.op not in ("sum", "product", "var"))
        is_a_name = len(k.children) == 1 and k.children[0].op == "var" and k is terms.term(k.children[0])
        return Substitution({k: terms.term(0)})(count) if is_a_name and k.children[0] not in rounded else count

    def structure(self) -> Iterator[Formula]:
        everyone, (k,) = range(len(self._everyone)), self._symbolic_setting.capacities
        for index in everyone:
            yield (self._everyone[index].size > 0).implies(self._may_serve(index, self._place("nearest", index)))
        # A cluster that does not fill whole facilities shares one with some other agent.
        for members, size in self._clusters():
            odd, place = abs(self._left_over(size)), self._place("shared", members[0])
            sides = (members, [index for index in everyone if index not in members])
            shared = terms.all_of(terms.any_of(self._serves(index, place) for index in side) for side in sides)
            yield ((odd > 0) & (odd < k)).implies(shared)

    def _paid(self, index: int) -> Iterator[tuple[Term, Term]]:
        yield self._everyone[index].size, self._least_paid(index)

    def _fits(self, loads: tuple[Term, ...]) -> Formula:
        return terms.all_of(self._left_over(load).equals(0) for load in loads)
