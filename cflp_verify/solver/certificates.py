"""Showing that a rational function is never negative on a polyhedron, by the signs of its coefficients.

Every point of the polyhedron is a nonnegative combination of its rays; for an order of distances, the weights are the
gaps. Written in those weights and cleared of its denominators, the function may have no negative coefficient. That is
sufficient only. See lemma "Nonnegative coefficients".
"""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from sympy import ZZ
from sympy.polys.rings import ring

from ..model import clock
from ..symbolic import terms
from ..symbolic.cones import Vector, spanning_rays
from ..symbolic.terms import Atom, Term

_MOST_RAYS = 16
_MOST_TERMS = 20_000
# A polynomial, over a product of polynomials that are positive in the cell. The counter gives each one's exponent.
RationalFunction = tuple[Any, Counter[Any]]


@dataclass(frozen=True)
class Reciprocal:
    """The quotient 1/term, for a term that is positive throughout the cell or negative throughout it."""

    term: Term
    positive: bool


class _NoCertificate(Exception):
    """The signal that the search for a certificate stops, most often because the polynomials grow too long."""


def certifies_empty(
    walls: Sequence[Term], strict: Collection[Term], products: Mapping[Atom, Term | Reciprocal]
) -> bool:
    """Return whether some nonlinear wall that must be below 0 never is, where the linear walls are at most 0.

    A wall is nonlinear if it mentions a variable that `products` defines. False means only that nothing was shown.
    """
    nonlinear = [wall for wall in walls if any(atom in products for atom in wall.children)]
    linear = [wall for wall in walls if wall not in nonlinear and not wall.is_constant]
    definitions = [each.term if isinstance(each, Reciprocal) else each for each in products.values()]
    atoms = [node for node in terms.subterms([*walls, *definitions]) if isinstance(node, Atom)]
    unknowns = [atom for atom in atoms if atom.op in ("var", "read") and atom not in products]
    used = set(terms.subterms([*nonlinear, *definitions]))
    wanted = [unknown for unknown in unknowns if unknown in used]
    rays = _projected_rays([*linear, *_order_walls(unknowns)], unknowns, wanted)
    if len(rays) > _MOST_RAYS or not any(ray[-1] for ray in rays):
        return False
    functions = _InWeights(rays, wanted, products)
    try:
        return any(functions.has_no_negative_coefficient(wall) for wall in nonlinear if wall in strict)
    except _NoCertificate:
        return False


def _order_walls(unknowns: Sequence[Atom]) -> list[Term]:
    """Return the walls which say that each sorted sequence ascends. Only ranks that are numbers have a known order."""
    entries = [atom for atom in unknowns if atom.op == "read" and atom.children[0].is_constant]
    entries.sort(key=lambda entry: (entry.data, entry.children[0].constant))
    return [terms.term(low) - terms.term(high) for low, high in pairwise(entries) if low.data == high.data]


def _projected_rays(walls: Sequence[Term], unknowns: Sequence[Atom], wanted: Sequence[Atom]) -> list[Vector]:
    """Return the rays of the polyhedron in the `wanted` coordinates, or no rays if there are too many.

    Each ray has one more coordinate, the scale, which makes a cone of the polyhedron: its points have scale 1.
    """
    rows: list[Sequence[terms.Rational]] = [[0] * len(unknowns) + [-1]]  # the scale is at least 0
    for wall in walls:
        weights = dict(wall.parts)
        rows.append([*(weights.get(unknown, 0) for unknown in unknowns), wall.constant])
    rays = spanning_rays(len(unknowns) + 1, rows, 40 * _MOST_RAYS) or []
    columns = [*map(unknowns.index, wanted), -1]
    projected = dict.fromkeys(tuple(ray[column] for column in columns) for ray in rays)
    return [ray for ray in projected if any(ray)]


class _InWeights:
    """A translator of terms into rational functions of the nonnegative weights that span a polyhedron by its rays."""

    def __init__(
        self, rays: Sequence[Vector], unknowns: Sequence[Atom], products: Mapping[Atom, Term | Reciprocal]
    ) -> None:
        self._products = products
        self._ring, *weights = ring([f"g{index}" for index in range(len(rays))], ZZ)
        *coordinates, scale = (
            sum(weight * entry for weight, entry in zip(weights, column, strict=True))
            for column in zip(*rays, strict=True)
        )
        self._values: dict[Atom, RationalFunction] = {
            unknown: (coordinate, Counter([scale])) for unknown, coordinate in zip(unknowns, coordinates, strict=True)
        }

    def has_no_negative_coefficient(self, term: Term) -> bool:
        """Return whether the term's numerator has no negative coefficient, so that the term is at least 0."""
        numerator, _ = self._term(term)
        return all(coefficient >= 0 for coefficient in numerator.values())

    def _term(self, term: Term) -> RationalFunction:
        scale = math.lcm(*(number.denominator for number in term.data))  # the ring has whole coefficients
        parts = [(self._atom(atom), weight) for atom, weight in term.parts]
        parts.append(((self._ring.one, Counter()), term.constant))
        top, bottom = self._sum((top * int(weight * scale), bottom) for (top, bottom), weight in parts)
        if scale != 1:
            bottom = bottom + Counter([self._ring(scale)])
        return top, bottom

    def _atom(self, atom: Atom) -> RationalFunction:
        if atom not in self._values:
            if atom.op == "product":
                tops, bottoms = zip(*map(self._atom, atom.children), strict=True)
                self._values[atom] = self._product(tops), sum(bottoms, Counter())
            elif isinstance(meaning := self._products[atom], Reciprocal):
                top, bottom = self._term(meaning.term)
                sign = 1 if meaning.positive else -1  # which keeps the new denominator positive
                if not top:  # the divisor cannot have its sign here, and the caller's solver will see that
                    raise _NoCertificate
                self._values[atom] = self._product(bottom.elements()) * sign, Counter([top * sign])
            else:
                self._values[atom] = self._term(meaning)
        return self._values[atom]

    def _product(self, factors: Iterable[Any]) -> Any:
        result = self._ring.one
        for factor in factors:
            clock.check()
            if len(result := result * factor) > _MOST_TERMS:
                raise _NoCertificate
        return result

    def _sum(self, parts: Iterable[RationalFunction]) -> RationalFunction:
        """Add rational functions. Those with one denominator are added first, since many of them cancel."""
        groups: dict[frozenset[tuple[Any, int]], Any] = {}
        for top, bottom in parts:
            key = frozenset(bottom.items())
            groups[key] = groups.get(key, self._ring.zero) + top
        total, common = self._ring.zero, Counter[Any]()
        for key, top in groups.items():
            if top:
                own = Counter(dict(key))
                widened_total = self._product([total, *(own - common).elements()])
                total = widened_total + self._product([*(common - own).elements(), top])
                common |= own
        return total, common
