"""Maximises a ratio over the closure of one linear cell, as in lemma "Supremum of a cell".

The closure is taken in homogeneous coordinates: (x, scale) is the point x / scale or, with scale 0, a direction in
which the cell is unbounded. That is how a supremum that no profile attains becomes a point that can be checked.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

from ...model.numbers import Ratio
from ...solver.evidence import recording
from ...solver.z3_solver import solve, suggest_maximum
from ...symbolic import terms
from ...symbolic.cells import Cell
from ...symbolic.terms import Formula, Node, Term
from ...symbolic.valuation import SortedSequence, Valuation
from .scenario import Scenario

_SCALE = "_scale"


@dataclass(frozen=True)
class CellSupremum:
    """The supremum of a ratio within one linear cell, with a line of points along which it is approached.

    `start` is inside the cell. `limit` is in its closure, in homogeneous coordinates. `unknowns` are the variables and
    reports that change on the way from the one to the other.
    """

    value: Ratio
    scenario: Scenario
    start: Valuation
    limit: Valuation
    unknowns: list[Node]

    def towards_limit(self, weight: int) -> Valuation:
        """Returns a point of the cell. The larger the weight, the nearer it is to the limit."""
        return self._combination(1, weight, 1 + weight * self._limit_scale)

    def limit_point(self) -> Valuation:
        """Returns the limit as an ordinary point, or its direction if it is at infinity. It may be outside the cell."""
        return self._combination(0, 1, self._limit_scale or Fraction(1))

    @property
    def _limit_scale(self) -> Fraction:
        return Fraction(self.limit.variables.get(_SCALE, 0))

    def _combination(self, of_start: int, of_limit: int, scale: Fraction) -> Valuation:
        """Returns the point (of_start·start + of_limit·limit) / scale."""
        variables = dict(self.start.variables)
        entries: dict[str, dict[int, Fraction]] = {}
        for unknown in self.unknowns:
            value = (of_start * self.start.value(unknown) + of_limit * self.limit.value(unknown)) / scale
            if unknown.op == "read":
                entries.setdefault(unknown.data, {})[unknown.children[0].constant] = value
            else:
                variables[unknown.data] = value
        return Valuation(variables, {name: SortedSequence.through(points) for name, points in entries.items()})


def maximise_in_cell(scenario: Scenario, point: Valuation) -> CellSupremum:
    """Returns the supremum in the point's cell. z3's optimiser only suggests where; the value is computed here."""
    cell, scale = Cell(point), terms.real(_SCALE)
    for constraint in scenario.constraints:
        cell.keep(constraint)
    # Reports that the cell's walls ignore must still move with the others, or the profile would not stay sorted.
    nodes = terms.subterms([*scenario.constraints, scenario.top, scenario.bottom])
    reports = [cell.linear(node) for node in nodes if node.op == "read"]

    def homogeneous(value: Term) -> Term:
        return value + (scale - 1) * value.constant

    top, bottom = homogeneous(cell.linear(scenario.top)), homogeneous(cell.linear(scenario.bottom))
    closure: list[Formula] = [scale >= 0, *(homogeneous(wall) <= 0 for wall in cell.walls)]
    closure.append(terms.real("_anchor") <= terms.total(reports))  # constrains nothing, but mentions every report
    mentioned = terms.subterms([top, bottom, *closure])
    unknowns = [node for node in mentioned if node.op in ("var", "read") and node.data != _SCALE]
    with recording(None):
        if limit := solve("the ratio is unbounded in this cell", [*closure, bottom.equals(0), top >= 1]):
            return CellSupremum(math.inf, scenario, point, limit, unknowns)
    limit = Valuation({**point.variables, _SCALE: 1}, point.sequences)
    suggested = suggest_maximum([*closure, bottom.equals(1)], top)
    if suggested and suggested.number(top) * limit.number(bottom) > limit.number(top):
        limit = suggested
    return CellSupremum(limit.number(top) / limit.number(bottom), scenario, point, limit, unknowns)
