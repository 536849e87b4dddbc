"""Deciding queries with products and quotients of reals. z3 tries first; what it leaves is decided cell by cell.

Each product is first taken for a free variable, which leaves a linear query. In the cell around a solution of that, the
products are plain rational functions, and either a certificate or z3 settles the cell. See lemma "Free products".
"""

import math
import random
from collections.abc import Generator, Sequence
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
from .certificates import Reciprocal, certifies_empty
from .evidence import keeps_evidence, record
from .smtlib import Script
from .z3_session import find_point, loaded, timeout_command

_FIRST_TRY_SECONDS = 0.5
_CELL_SECONDS = 2.0
_MOST_OPEN_CELLS = 5
_NUDGES = 6
_LAST_TRY_SECONDS = 10.0


def solve_nonlinear(purpose: str, formulas: Sequence[Formula]) -> Valuation | None:
    """Return a point that meets every formula, or None if there is none. Raise `Undecided` if no method can tell."""
    with suppress(Undecided):
        return _by_z3_alone(purpose, formulas, _FIRST_TRY_SECONDS)
    with suppress(Undecided):
        return _by_cells(purpose, formulas)
    try:
        return _by_z3_alone(purpose, formulas, min(_LAST_TRY_SECONDS, clock.remaining() / 2))
    except Undecided:
        raise Undecided(f"the nonlinear methods leave open whether {purpose}") from None


def _by_z3_alone(purpose: str, formulas: Sequence[Formula], seconds: float) -> Valuation | None:
    """Give a nonlinear query to z3. It heeds no limit on effort there, so it gets one on time."""
    script = Script(formulas)
    check = "(check-sat-using qfnra-nlsat)" if script.logic == "QF_NRA" else "(check-sat)"
    with loaded(script, use="polynomials", seconds=seconds) as session:
        return find_point(purpose, script, session, formulas, check)


def _by_cells(purpose: str, formulas: Sequence[Formula]) -> Valuation | None:
    """Decide the query one linear cell at a time, until the cells cover all that the free products allow."""
    atoms = [node for node in terms.subterms(formulas) if isinstance(node, Atom)]
    products = [atom for atom in atoms if atom.op in ("product", "inverse")]
    free_variables = {terms.term(atom): terms.real(f"_product{index}") for index, atom in enumerate(products)}
    linearise = Substitution(free_variables)
    meanings = {variable.children[0]: product.children[0] for product, variable in free_variables.items()}
    linear = list(map(linearise, formulas))
    # This formula constrains nothing. It makes the solver declare the unknowns that only a product reads.
    unknowns = [terms.term(atom) for atom in atoms if atom.op in ("var", "read")]
    declaring = terms.real("_anchor") <= terms.total([*unknowns, *free_variables.values()])
    visited: list[Formula] = []
    open_cells = 0
    points = _solutions(f"{purpose}, outside the cells that are settled", [*linear, declaring], visited)
    with closing(points):
        for point in points:
            cell = _PolynomialCell(point, _off_the_walls(point, linear), linearise, meanings)
            for formula in linear:
                cell.keep(formula)
            try:
                if (found := _in_cell(purpose, cell, formulas)) is not None:
                    return found
            except Undecided:
                # No proof is possible any more, but another cell may still hold a solution.
                open_cells += 1
                if open_cells == _MOST_OPEN_CELLS:
                    raise
            visited.append(terms.all_of(cell.conditions))
    if open_cells:
        raise Undecided(purpose)
    return None


def _solutions(purpose: str, formulas: Sequence[Formula], excluded: list[Formula]) -> Generator[Valuation, None, None]:
    """Yield points that meet the linear formulas and none in `excluded`, which the caller extends after each point."""
    script, sent = Script(formulas), 0
    with loaded(script, use="enumerating") as session:
        while True:
            for formula in excluded[sent:]:
                session(script.extend(~formula))
            sent = len(excluded)
            session(timeout_command())
            point = find_point(purpose, script, session, formulas, record_sat=False)
            if point is None:
                return
            yield point


def _off_the_walls(point: Valuation, formulas: Sequence[Formula]) -> Valuation:
    """Return a point nearby, if possible a solution, by which to break ties consistently.

    Ties that are broken one by one leave a thin cell. The choice affects only how large the cell is.
    """
    chance = random.Random(0)

    def nudged(value: Rational) -> Rational:
        return value + Fraction(chance.randrange(2**10), 2**40)

    reals = {node.data for node in terms.subterms(formulas) if node.op == "var" and not node.integer}
    near = point
    for _ in range(_NUDGES):
        variables = {name: nudged(value) if name in reals else value for name, value in point.variables.items()}
        sequences = {
            name: SortedSequence(sequence.ranks, sorted(map(nudged, sequence.values)))
            for name, sequence in point.sequences.items()
        }
        near = Valuation(variables, sequences)
        if all(map(near.holds, formulas)):
            break
    return near


class _PolynomialCell(Cell):
    """A linear cell in which each free variable that stands for a product or a quotient has one plain definition.

    `meanings` gives the product or quotient that each free variable stands for. `products` gives the variable as a
    polynomial in the others, or as a reciprocal, and that holds throughout the cell.
    """

    def __init__(
        self, point: Valuation, nearby: Valuation, linearise: Substitution, meanings: dict[Atom, Atom]
    ) -> None:
        super().__init__(point, nearby)
        self._linearise, self._meanings = linearise, meanings
        self.products: dict[Atom, Term | Reciprocal] = {}

    def define_products(self) -> None:
        """Define every free variable that a wall mentions. A definition may add walls, which may mention more."""
        while True:
            mentioned = {atom for wall in self.walls for atom in wall.children if atom in self._meanings}
            undefined = mentioned - self.products.keys()
            if not undefined:
                return
            for variable in sorted(undefined, key=lambda atom: atom.age):
                self._define(variable)

    def polynomial_conditions(self) -> list[Formula]:
        """Return the cell's conditions, with each free variable replaced by its definition."""
        written_out: dict[Term, Term] = {}
        for variable in sorted(self.products, key=lambda each: self._meanings[each].age):
            definition, substitute = self.products[variable], Substitution(written_out)
            if isinstance(definition, Reciprocal):
                written_out[terms.term(variable)] = terms.inverse(substitute(definition.term))
            else:
                written_out[terms.term(variable)] = substitute(definition)
        return list(map(Substitution(written_out), dict.fromkeys(self.conditions)))

    def _define(self, variable: Atom) -> None:
        if variable in self.products or variable not in self._meanings:
            return
        meaning = self._meanings[variable]
        operands = [self._linearise(terms.term(child)) for child in meaning.children]
        factors = list(map(self.linear, operands))
        self._fix_flags(operands)
        if meaning.op == "product":
            self.products[variable] = math.prod(factors, start=terms.term(1))
        else:
            # The divisor keeps its sign throughout the cell, so it may be multiplied out.
            divisor = self.point.number(operands[0])
            self.keep(operands[0] <= 0)
            self.keep(operands[0] >= 0)
            self.products[variable] = Reciprocal(factors[0], divisor > 0) if divisor else terms.term(0)
        for factor in factors:
            for atom in factor.children:
                self._define(atom)

    def _fix_flags(self, operands: Sequence[Term]) -> None:
        """Narrow the cell to the point's values of the Boolean variables that the operands read.

        A factor such as `a if flag else b` has another definition at the flag's other value, which this cell must
        therefore leave to another one.
        """
        for node in terms.subterms(operands):
            if isinstance(node, Formula) and node.op == "flag":
                self.conditions.append(node if self.point.holds(node) else ~node)


def _in_cell(purpose: str, cell: _PolynomialCell, formulas: Sequence[Formula]) -> Valuation | None:
    """Return a solution of the formulas in this cell, or None if the cell is empty once its products are defined."""
    cell.define_products()
    cell_purpose = f"{purpose}, in one linear cell"
    if certifies_empty(list(cell.walls), cell.strict, cell.products):
        if keeps_evidence():  # as a query, for other solvers to check
            record([Query(cell_purpose, Script(cell.polynomial_conditions()).document("unsat"), "unsat")])
        return None
    point = _by_z3_alone(cell_purpose, cell.polynomial_conditions(), _CELL_SECONDS)
    if point is None:
        return None
    point = Valuation(cell.point.variables | point.variables, point.sequences)
    if not all(map(point.holds, formulas)):
        raise Undecided(purpose)
    return point
