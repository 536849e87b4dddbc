"""Projects piecewise-linear formulas onto some of their variables, near one point that meets them.

The result only suggests what a step might say, so a fault here can lose a step, but cannot make a wrong one.
"""

from collections.abc import Collection, Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from ...model import clock
from ...model.errors import Undecided
from ...symbolic import terms
from ...symbolic.terms import Atom, Formula, Node, Term
from ...symbolic.valuation import Valuation


class HalfSpace(NamedTuple):
    """The condition that a linear term is at most 0 or, if `strict`, below 0."""

    value: Term
    strict: bool

    @property
    def formula(self) -> Formula:
        return self.value < 0 if self.strict else self.value <= 0

    def weight_of(self, variable: Atom) -> Fraction:
        return Fraction(dict(self.value.parts).get(variable, 0))


def real_variables(roots: Iterable[Node]) -> list[Atom]:
    return [node for node in terms.subterms(roots) if isinstance(node, Atom) and node.op == "var" and not node.integer]


class LinearPiece:
    """A polyhedron around a point, on which the terms that it is shown are linear, and the formulas do not change."""

    def __init__(self, point: Valuation) -> None:
        self._point = point
        self._linear: dict[Atom, Term] = {}
        self._kept: set[Formula] = set()
        self._sides: dict[HalfSpace, None] = {}

    def keep(self, formula: Formula) -> None:
        """Narrow the piece, so that the formula has the same truth value on all of it as at the point."""
        if formula in self._kept:
            return
        self._kept.add(formula)
        holds = self._point.holds(formula)
        if formula.op == "le":
            value = self.linear(formula.children[0])
            self._sides[HalfSpace(value, False) if holds else HalfSpace(-value, True)] = None
        elif formula.op == "and" and not holds:
            self.keep(next(part for part in formula.children if not self._point.holds(part)))
        else:
            for part in formula.children:
                self.keep(part)

    def linear(self, term: Term) -> Term:
        """Return the linear term that equals this one on the piece. Whole numbers keep their values at the point."""
        for atom in term.children:
            if atom not in self._linear:
                self._linear[atom] = self._linear_atom(atom)
        return terms.weighted_sum([(1, term.constant), *((weight, self._linear[atom]) for atom, weight in term.parts)])

    def _linear_atom(self, atom: Any) -> Term:
        if atom.op == "var":
            return terms.term(self._point.value(atom) if atom.integer else atom)
        if atom.op == "ite":
            condition, then, otherwise = atom.children
            self.keep(condition)
            return self.linear(then if self._point.holds(condition) else otherwise)
        if atom.op != "max":
            raise Undecided("the facts are not piecewise linear")
        largest = self.linear(max(atom.children, key=self._point.number))
        self._sides |= {HalfSpace(self.linear(option) - largest, False): None for option in atom.children}
        return largest

    def sides(self) -> list[HalfSpace]:
        return [side for side in self._sides if not side.value.is_constant]

    def projected(self, onto: Collection[Atom]) -> list[HalfSpace]:
        """Return a polyhedron in these variables that contains the point, and lies in the shadow of the piece."""
        sides = self.sides()
        for variable in reversed(real_variables(side.value for side in sides)):
            if variable not in onto:
                clock.check()
                sides = self._without(variable, sides)
        return sides

    def _without(self, variable: Atom, sides: list[HalfSpace]) -> list[HalfSpace]:
        """Eliminate a variable, by moving it down to the lower limit that is greatest at the point."""
        scaled = [(side, side.weight_of(variable)) for side in sides]
        kept = [side for side, weight in scaled if not weight]
        lower = [HalfSpace(side.value * (-1 / weight), side.strict) for side, weight in scaled if weight < 0]
        upper = [HalfSpace(side.value * (1 / weight), side.strict) for side, weight in scaled if weight > 0]
        if lower and upper:
            equations = {-side.value for side in upper}
            best = max(lower, key=lambda side: (self._point.number(side.value), side.strict, side.value in equations))
            kept += [HalfSpace(side.value - best.value, side.strict and not best.strict) for side in lower]
            kept += [HalfSpace(side.value + best.value, side.strict or best.strict) for side in upper]
        return [side for side in dict.fromkeys(kept) if not side.value.is_constant]
