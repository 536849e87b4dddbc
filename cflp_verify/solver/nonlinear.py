"""Queries with products and quotients of reals. z3 tries first; what it leaves is decided one linear cell at a time.

Each product is first taken for a free variable, which leaves a linear query. In the cell around a solution of that, the
products are plain rational functions, and either a certificate or z3 settles the cell.
"""

import math
import random
from collections.abc import Sequence
from contextlib import closing, suppress
from fractions import Fraction

from ..model import clock
from ..model.errors import Undecided
from ..model.finding import Query
from ..symbolic import terms
from ..symbolic.cells import Cell
from ..symbolic.substitution import Substitution
from ..symbolic.terms import Atom, Formula, Rational, Term
from ..symbolic.valuation import SortedSequence, Valuation
from .certificates import Divisor, refuted_wall
from .smtlib import Script
from .z3_solver import keeps_evidence, record, solutions, solve_polynomial

_FIRST_TRY_SECONDS = 0.5
_CELL_SECONDS = 2.0
_MOST_OPEN_CELLS = 5
_NUDGES = 6
_LAST_TRY_SECONDS = 10.0


def solve_nonlinear(purpose: str, formulas: Sequence[Formula]) -> Valuation | None:
    with suppress(Undecided):
        return solve_polynomial(purpose, formulas, _FIRST_TRY_SECONDS)
    with suppress(Undecided):
        return _by_cells(purpose, formulas)
    try:
        return solve_polynomial(purpose, formulas, min(_LAST_TRY_SECONDS, clock.remaining() / 2))
    except Undecided:
        raise Undecided(f"the nonlinear methods leave open whether {purpose}") from None


def _by_cells(purpose: str, formulas: Sequence[Formula]) -> Valuation | None:
    products = [
        node for node in terms.subterms(formulas) if isinstance(node, Atom) and node.op in ("product", "inverse")
    ]
    names = {terms.term(atom): terms.real(f"_product{index}") for index, atom in enumerate(products)}
    abstract = Substitution(names)
    meanings = {name.children[0]: atom for name, atom in zip(names.values(), products, strict=True)}
    linear, left_open = list(map(abstract, formulas)), 0
    # What only a product reads must be declared too.
    unknowns = [terms.term(n) for n in terms.subterms(formulas) if isinstance(n, Atom) and n.op in ("var", "read")]
    anchor = terms.real("_anchor") <= terms.total([*unknowns, *names.values()])
    settled: list[Formula] = []
    with closing(solutions(f"{purpose}, outside the cells that are settled", [*linear, anchor], settled)) as points:
        for point in points:
            cell = _PolynomialCell(point, _off_the_walls(point, linear), abstract, meanings)
            for formula in linear:
                cell.keep(formula)
            try:
                if (found := _in_cell(purpose, cell, formulas)) is not None:
                    return found
            except Undecided:
                if (left_open := left_open + 1) == _MOST_OPEN_CELLS:
                    raise
            settled.append(terms.all_of(cell.conditions))
    if left_open:
        raise Undecided(purpose)
    return None


def _off_the_walls(point: Valuation, formulas: Sequence[Formula]) -> Valuation:
    """A point nearby, if possible a solution, by which to break ties. Broken at random, they leave a thin cell."""
    chance = random.Random(0)

    def nudged(value: Rational) -> Rational:
        return value + Fraction(chance.randrange(2**10), 2**40)

    reals = {node.data for node in terms.subterms(formulas) if node.op == "var" and not node.integer}
    near = point
    for _ in range(_NUDGES):
        variables = {name: nudged(value) if name in reals else value for name, value in point.variables.items()}
        sequences = {
            name: SortedSequence(steps.ranks, sorted(map(nudged, steps.values)))
            for name, steps in point.sequences.items()
        }
        if all(map((near := Valuation(variables, sequences)).holds, formulas)):
            break
    return near


class _PolynomialCell(Cell):
    """`products` gives each variable that stands for a product as a polynomial in the others, throughout the cell."""

    def __init__(self, point: Valuation, nearby: Valuation, abstract: Substitution, meanings: dict[Atom, Atom]) -> None:
        super().__init__(point, nearby)
        self._abstract, self._meanings = abstract, meanings
        self.products: dict[Atom, Term | Divisor] = {}

    def define_products(self) -> None:
        while (
            pending := {a for wall in self.walls for a in wall.children if a in self._meanings} - self.products.keys()
        ):
            for variable in sorted(pending, key=lambda atom: atom.age):
                self._define(variable)

    def polynomial_conditions(self) -> list[Formula]:
        plain: dict[Term, Term] = {}
        for variable in sorted(self.products, key=lambda each: self._meanings[each].age):
            value = self.products[variable]
            inner = Substitution(plain)(value.term if isinstance(value, Divisor) else value)
            plain[terms.term(variable)] = terms.inverse(inner) if isinstance(value, Divisor) else inner
        return list(map(Substitution(plain), dict.fromkeys(self.conditions)))

    def _define(self, variable: Atom) -> None:
        if variable in self.products or variable not in self._meanings:
            return
        meaning = self._meanings[variable]
        operands = [self._abstract(terms.term(child)) for child in meaning.children]
        factors = list(map(self.linear, operands))
        if meaning.op == "product":
            self.products[variable] = math.prod(factors, start=terms.term(1))
        else:
            value = self.point.number(operands[0])
            self.keep(operands[0] <= 0)
            self.keep(operands[0] >= 0)
            self.products[variable] = Divisor(factors[0], value > 0) if value else terms.term(0)
        for factor in factors:
            for atom in factor.children:
                self._define(atom)


def _in_cell(purpose: str, cell: _PolynomialCell, formulas: Sequence[Formula]) -> Valuation | None:
    cell.define_products()
    if refuted_wall(list(cell.walls), cell.strict, cell.products):
        if keeps_evidence():  # as a query, for others to check
            record(
                [
                    Query(
                        f"{purpose}, in one linear cell",
                        Script(cell.polynomial_conditions()).document("unsat"),
                        "unsat",
                    )
                ]
            )
        return None
    inside = cell.polynomial_conditions()
    if (point := solve_polynomial(f"{purpose}, in one linear cell", inside, _CELL_SECONDS)) is None:
        return None
    point = Valuation(cell.point.variables | point.variables, point.sequences)
    if not all(map(point.holds, formulas)):
        raise Undecided(purpose)
    return point
