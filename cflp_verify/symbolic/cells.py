"""Finding the polyhedron around a point in which piecewise-linear terms are linear. See lemma "Linear cell"."""

import math
from typing import Any

from . import terms
from .terms import Formula, Node, Term
from .valuation import Valuation


class Cell:
    """A polyhedron around `point`, in which given formulas keep their truth values and given terms are linear.

    It starts as the whole space, and `keep` and `linear` narrow it. A *wall* is a linear term that is at most 0 in the
    cell. Integer variables are fixed at their values. So are Boolean variables, but `conditions` does not say so. Where
    options of a maximum tie at the point, `nearby` says which one counts.
    """

    def __init__(self, point: Valuation, nearby: Valuation | None = None) -> None:
        self.point, self._nearby = point, nearby or point
        self.walls: dict[Term, None] = {}  # each is at most 0 throughout the closure
        self.strict: set[Term] = set()  # the walls that the cell itself does not touch
        self.conditions: list[Formula] = []  # the cell itself, with its strict walls strict
        self._linear: dict[Node, Term] = {}
        self._kept: set[Node] = set()

    def keep(self, formula: Any) -> None:
        """Narrow the cell so that the formula has, throughout it, the truth value that it has at the point."""
        if formula in self._kept:
            return
        self._kept.add(formula)
        holds = self.point.holds(formula)
        if formula.op == "le":
            self._add_wall(self.linear(formula.children[0]) * (1 if holds else -1), strict=not holds)
        elif formula.op == "and" and not holds:
            # One false part keeps the whole false, and leaves a larger cell than all of them would.
            self.keep(next(part for part in formula.children if not self.point.holds(part)))
        else:
            for part in formula.children:
                self.keep(part)

    def _add_wall(self, wall: Term, strict: bool) -> None:
        self.walls[wall] = None
        if strict:
            self.strict.add(wall)
        self.conditions.append(wall < 0 if strict else wall <= 0)

    def linear(self, node: Any) -> Term:
        """Narrow the cell so that the term has no case left in it, and return what it equals there."""
        if node not in self._linear:
            self._linear[node] = self._resolve(node)
        return self._linear[node]

    def _resolve(self, node: Any) -> Term:
        if node.op == "sum":
            return terms.weighted_sum([(1, node.constant), *((w, self.linear(atom)) for atom, w in node.parts)])
        if node.op == "ite":
            self.keep(node.children[0])
            return self.linear(node.children[1 if self.point.holds(node.children[0]) else 2])
        if node.op == "max":
            winner = max(node.children, key=lambda each: (self.point.value(each), self._nearby.value(each)))
            largest = self.linear(winner)
            for option in node.children:
                self._add_wall(self.linear(option) - largest, strict=False)
            return largest
        if node.op == "product":
            return math.prod(map(self.linear, node.children), start=terms.term(1))
        if node.op == "real_floor":
            inside, floor = self.linear(node.children[0]), self.point.whole(node)
            self._add_wall(floor - inside, strict=False)
            self._add_wall(inside - floor - 1, strict=True)
            return terms.term(floor)
        if node.op == "read":
            return terms.read(node.data, self.linear(node.children[0]))
        if node.integer:
            self.conditions.append(terms.term(node).equals(self.point.whole(node)))
        return terms.term(self.point.number(node) if node.integer else node)
