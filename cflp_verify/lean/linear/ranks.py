"""Supplies the nogoods that rest on the sizes: what they rule out, and the order of the ranks that are read."""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise, permutations

from ...symbolic.valuation import Valuation
from ..expressions import FALSE, Expr
from .nogoods import Nogoods
from .sizes import as_omega_sees, by_sizes, is_about_sizes, point_or_conflict


class SizeFacts:
    """The source of the nogoods that `omega` proves from the `hypotheses`, or that hold as a function ascends."""

    def __init__(self, nogoods: Nogoods, ascending: Mapping[str, str], hypotheses: Sequence[Expr]) -> None:
        self._nogoods = nogoods
        self._ascending = ascending
        self._hypotheses = hypotheses
        for each in [*hypotheses, *self._ranks()]:
            nogoods.define_sizes(each)
        for function in ascending:
            self._add_fixed_order(function)

    def _reads(self, function: str) -> list[Expr]:
        return [each for each in self._nogoods.unknowns if (each.op, each.data) == ("read", function)]

    def _ranks(self) -> list[Expr]:
        return [each.parts[0] for function in self._ascending for each in self._reads(function)]

    def _rises(self, low: Expr, high: Expr) -> str:
        """Return the term that takes the order of two ranks to that of their entries."""
        return f"({self._ascending[low.data]}) {low.parts[0].argument} {high.parts[0].argument}"

    def _add_fixed_order(self, function: str) -> None:
        """Add the order that holds at all sizes, without what follows by transitivity."""
        reads, ranks = self._reads(function), self._ranks()
        if len(reads) < 2 or not isinstance(first := point_or_conflict(self._hypotheses, ranks), Valuation):
            return
        points = [first]
        place = {each: index for index, each in enumerate(sorted(reads, key=lambda each: _rank(each, first)))}
        above = {each: {each} for each in reads}
        for low, high in sorted(permutations(reads, 2), key=lambda pair: abs(place[pair[1]] - place[pair[0]])):
            if high in above[low] or any(_rank(low, point) > _rank(high, point) for point in points):
                continue
            in_order = low.parts[0] <= high.parts[0]
            if (as_omega_sees(high.parts[0]) - as_omega_sees(low.parts[0])).is_constant:
                found: Valuation | list[Expr] = []
            else:
                found = point_or_conflict([~in_order, *self._hypotheses], ranks)
            if isinstance(found, Valuation):
                points.append(found)
                continue
            proof = by_sizes(in_order, [each for each in found if each is not ~in_order])
            self._nogoods.assume(low <= high, f"{self._rises(low, high)} {proof}")
            for higher in above.values():
                if low in higher:
                    higher |= above[high]

    def rule_out(self, true: int, value: Callable[[int], int]) -> None:
        """Add nogoods against a counterexample if no sizes fit its literals, or if its entries are out of order."""
        members = {atom if holds else ~atom: (atom, holds) for atom, holds in self._relied_on(true)}
        found = point_or_conflict([*self._hypotheses, *members], self._ranks())
        if not isinstance(found, Valuation):
            hypotheses = [each for each in found if each in self._hypotheses]
            culprits = [each for each in found if each not in hypotheses]
            claim = FALSE
            for each in reversed(culprits):
                claim = each.implies(claim)
            self._nogoods.add(by_sizes(claim, hypotheses), *(members[each] for each in culprits))
            return
        for function in self._ascending:
            entries = {each: value(self._nogoods.unknowns[each]) for each in self._reads(function)}
            for low, high in pairwise(sorted(entries, key=lambda each: (_rank(each, found), -entries[each]))):
                if entries[low] > entries[high]:
                    in_order = low.parts[0] <= high.parts[0]
                    self._nogoods.add(
                        f"Checker.follows ({self._rises(low, high)})", (in_order, True), (low <= high, False)
                    )
                    falls = f"Checker.follows fun no => {self._rises(high, low)} (Nat.le_of_not_le no)"
                    self._nogoods.add(falls, (in_order, False), (high <= low, False))

    def _relied_on(self, true: int) -> list[tuple[Expr, bool]]:
        """Return the comparisons of sizes without which the counterexample would meet a nogood."""
        atoms = self._nogoods.atoms
        is_size = [atom.op in ("≤", "<", "=") and is_about_sizes(atom) for atom in atoms]
        needed = {1: None} if is_size[0] else {}
        for given in self._nogoods.given:
            reasons = [literal ^ 1 for literal in given.literals if not true >> literal & 1]
            if all(is_size[each >> 1] and each not in needed for each in reasons):
                needed[reasons[0]] = None
        return [(atoms[literal >> 1], not literal & 1) for literal in needed]


def _rank(entry: Expr, point: Valuation) -> int:
    return point.whole(as_omega_sees(entry.parts[0]))
