"""Showing that a rational function is never negative on a polyhedron, by the signs of its coefficients.

Every point of the polyhedron is a nonnegative combination of its rays; for an order of distances, the weights are the
gaps. Written in those weights and cleared of its denominators, the function may have no negative coefficient. That is
sufficient only.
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
from ..symbolic.cones import spanning_rays
from ..symbolic.terms import Atom, Term

_MOST_RAYS = 16
_MOST_TERMS = 20_000
Ratio = tuple[Any, Counter[Any]]  # a polynomial, over a product of polynomials that are positive in the cell


@dataclass(frozen=True)
class Divisor:
    """Stands for 1/term, where the term has one sign throughout the cell."""

    term: Term
    positive: bool


class _TooLarge(Exception):
    pass


def refuted_wall(walls: Sequence[Term], strict: Collection[Term], products: Mapping[Atom, Term | Divisor]) -> bool:
    """Whether some wall that must be below 0 never is, where the linear walls are at most 0."""
    curved = [wall for wall in walls if any(atom in products for atom in wall.children)]
    inner = [each.term if isinstance(each, Divisor) else each for each in products.values()]
    unknowns = [n for n in terms.subterms([*walls, *inner]) if n.op in ("var", "read") and n not in products]
    flat = [wall for wall in walls if wall not in curved and not wall.is_constant]
    entries = sorted((n for n in unknowns if n.op == "read"), key=lambda n: (n.data, n.children[0].constant))
    flat += [terms.term(a) - terms.term(b) for a, b in pairwise(entries) if a.data == b.data]  # type: ignore[arg-type]
    rows = [
        [*(weights.get(each, 0) for each in unknowns), wall.constant]
        for wall in flat
        for weights in [dict[Any, Any](wall.parts)]
    ]
    rays = spanning_rays(len(unknowns) + 1, [[0] * len(unknowns) + [-1], *rows], 40 * _MOST_RAYS)
    used = set(terms.subterms([*curved, *inner]))
    columns = [index for index, unknown in enumerate(unknowns) if unknown in used]
    seen = list(dict.fromkeys(tuple(ray[index] for index in (*columns, -1)) for ray in rays or ()))
    if not 0 < len(seen := [ray for ray in seen if any(ray)]) <= _MOST_RAYS or not any(ray[-1] for ray in seen):
        return False
    polynomials, *weights = ring([f"g{index}" for index in range(len(seen))], ZZ)
    *coordinates, scale = (
        sum(w * entry for w, entry in zip(weights, column, strict=True)) for column in zip(*seen, strict=True)
    )
    values = {unknowns[index]: (each, Counter([scale])) for index, each in zip(columns, coordinates, strict=True)}
    functions = _Functions(values, products, polynomials)
    try:
        return any(all(each >= 0 for each in functions.of(wall)[0].values()) for wall in curved if wall in strict)
    except _TooLarge:
        return False


class _Functions:
    """Terms as rational functions of the weights."""

    def __init__(self, values: dict[Any, Ratio], products: Mapping[Atom, Term | Divisor], polynomials: Any) -> None:
        self._values, self._products, self._ring = values, products, polynomials

    def of(self, term: Term) -> Ratio:
        scale = math.lcm(*(number.denominator for number in term.data))
        parts = [(self._atom(atom), weight) for atom, weight in term.parts]
        parts.append(((self._ring.one, Counter()), term.constant))
        top, bottom = self._sum((top * int(weight * scale), bottom) for (top, bottom), weight in parts)
        return top, bottom + Counter([self._ring(scale)] * (scale != 1))

    def _atom(self, atom: Atom) -> Ratio:
        if atom not in self._values:
            if atom.op == "product":
                tops, bottoms = zip(*map(self._atom, atom.children), strict=True)
                self._values[atom] = self._product(tops), sum(bottoms, Counter())
            elif isinstance(meaning := self._products[atom], Divisor):
                (top, bottom), sign = self.of(meaning.term), 1 if meaning.positive else -1
                if not top:  # the divisor cannot have its sign here, and the caller's solver will see that
                    raise _TooLarge
                self._values[atom] = self._product(bottom.elements()) * sign, Counter([top * sign])
            else:
                self._values[atom] = self.of(meaning)
        return self._values[atom]

    def _product(self, factors: Iterable[Any]) -> Any:
        result = self._ring.one
        for factor in factors:
            clock.check()
            if len(result := result * factor) > _MOST_TERMS:
                raise _TooLarge
        return result

    def _sum(self, parts: Iterable[Ratio]) -> Ratio:
        """Parts with one denominator are added first, since many of them cancel."""
        groups: dict[frozenset[tuple[Any, int]], Any] = {}
        for top, bottom in parts:
            key = frozenset(bottom.items())
            groups[key] = groups.get(key, self._ring.zero) + top
        total, common = self._ring.zero, Counter[Any]()
        for key, top in groups.items():
            if top:
                own = Counter(dict(key))
                total = self._product([total, *(own - common).elements()]) + self._product(
                    [*(common - own).elements(), top]
                )
                common |= own
        return total, common
