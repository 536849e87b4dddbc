"""The best ratio in the closure of a linear cell.

The closure is taken in homogeneous coordinates: a point (x, scale) with scale 0 is a direction in which the cell is
unbounded. That is how a supremum that no profile attains becomes a point that can be checked.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

from ...model.numbers import Ratio
from ...solver.z3_solver import recording, solve, suggest_maximum
from ...symbolic import terms
from ...symbolic.cells import Cell
from ...symbolic.terms import Formula, Node, Term
from ...symbolic.valuation import SortedSequence, Valuation
from .scenario import Scenario

SCALE = "_scale"


@dataclass(frozen=True)
class CellSupremum:
    """Going from `start`, inside a cell, towards `limit`, in its closure, cost / rival tends to `value`."""

    value: Ratio
    scenario: Scenario
    start: Valuation
    limit: Valuation
    unknowns: list[Node]

    def towards_limit(self, pull: int) -> Valuation:
        """A point of the cell, nearer the limit the larger `pull` is."""
        return self._mix(1, pull, 1 + pull * Fraction(self.limit.variables.get(SCALE, 0)))

    def limit_point(self) -> Valuation:
        """The limit itself, or its direction. Either may lie outside the cell."""
        return self._mix(0, 1, Fraction(self.limit.variables.get(SCALE) or 1))

    def _mix(self, of_start: int, of_limit: int, scale: Fraction) -> Valuation:
        variables = dict(self.start.variables)
        entries: dict[str, dict[int, Fraction]] = {}
        for unknown in self.unknowns:
            value = (of_start * self.start.value(unknown) + of_limit * self.limit.value(unknown)) / scale
            if unknown.op == "read":
                entries.setdefault(unknown.data, {})[unknown.children[0].constant] = value
            else:
                variables[unknown.data] = value
        return Valuation(variables, {chain: SortedSequence.through(points) for chain, points in entries.items()})


def climb(scenario: Scenario, point: Valuation) -> CellSupremum:
    """The best ratio in the cell of `point`. The optimiser only suggests where: the value is computed here."""
    cell, scale = Cell(point), terms.real(SCALE)
    for constraint in scenario.constraints:
        cell.keep(constraint)
    # Entries that the cell ignores must still move with it, or the chain would lose its order.
    everything = terms.subterms([*scenario.constraints, scenario.top, scenario.bottom])
    entries = [cell.linear(node) for node in everything if node.op == "read"]

    def homogeneous(value: Term) -> Term:
        return value + (scale - 1) * value.constant

    cost, rival = homogeneous(cell.linear(scenario.top)), homogeneous(cell.linear(scenario.bottom))
    closure: list[Formula] = [scale >= 0, *(homogeneous(wall) <= 0 for wall in cell.walls)]
    closure.append(terms.real("_anchor") <= terms.total(entries))
    unknowns = [n for n in terms.subterms([cost, rival, *closure]) if n.op in ("var", "read") and n.data != SCALE]
    with recording(None):
        if limit := solve("the ratio is unbounded in this cell", [*closure, rival.equals(0), cost >= 1]):
            return CellSupremum(math.inf, scenario, point, limit, unknowns)
    limit = Valuation({**point.variables, SCALE: 1}, point.sequences)
    hint = suggest_maximum([*closure, rival.equals(1)], cost)
    if hint and hint.number(cost) * limit.number(rival) > limit.number(cost):
        limit = hint
    return CellSupremum(limit.number(cost) / limit.number(rival), scenario, point, limit, unknowns)
