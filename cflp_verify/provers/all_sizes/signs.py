"""Showing that Σ (polynomial in the sizes)·(piecewise-linear term in the reports) is never positive.

Both tests are sufficient only. Each separates the sizes from the reports, since z3 rarely decides the two together.
"""

import math
import operator
from collections.abc import Iterator
from itertools import pairwise

from ...model.errors import Undecided
from ...sizes.region import Region, size_variable
from ...solver.z3_solver import solve
from ...symbolic import terms
from ...symbolic.cells import Cell
from ...symbolic.cones import spanning_rays
from ...symbolic.paths import decide
from ...symbolic.profile import REPORTS
from ...symbolic.substitution import Substitution
from ...symbolic.terms import Formula, Node, Rational, Term
from ..ratios.social import ascending_ranks

PURPOSE = "the ratio exceeds the formula at some size"
_EFFORT = 10_000_000
_MOST_CELLS = 200
_MOST_RAYS = 400
_FLAT = "marks"

Split = dict[Term, Term]  # each term in the reports, and the polynomial that multiplies it


def never_positive(region: Region, value: Term) -> bool:
    if not any(atom.op == "product" for atom in value.children):
        return solve(PURPOSE, [*region.constraints, value > 0]) is None
    split = _split(value)
    inside = terms.subterms(split.values())
    if len(region.names) == 1 and {node.data for node in inside if node.op == "var"} <= {*region.names}:
        return _by_coefficients(region, split, math.prod({node.data for node in inside if node.op == "floor"}))
    return _by_rays(region, value)


def _split(value: Term) -> Split:
    one = terms.term(1)
    split = {one: terms.term(value.constant)}
    for atom, weight in value.parts:
        factors = [terms.term(factor) for factor in terms.factors(atom)]
        rest = math.prod((factor for factor in factors if not factor.integer), start=one)
        split[rest] = math.prod((factor for factor in factors if factor.integer), start=one) * weight + split.get(
            rest, 0
        )
    return split


def _by_coefficients(region: Region, split: Split, period: int) -> bool:
    """Write the one size as first + period·t with t ≥ 0. A polynomial in t with no positive coefficient is ≤ 0."""
    size, steps = size_variable(region.names[0]), terms.integer("_steps")
    for residue in range(period):
        part = region.within(size.equals(period * terms.integer("_quotient") + residue))
        if (first := part.smallest()) is None:
            continue
        start = first[region.names[0]]
        if part.point([size < start]) is not None:  # asked again so that it is part of the evidence
            return False
        in_steps = Substitution({size: start + period * steps})
        coefficients: dict[int, list[Term]] = {}
        for rest, polynomial in split.items():
            coefficients.setdefault(0, []).append(rest * in_steps(polynomial).constant)
            for monomial, number in in_steps(polynomial).parts:
                if set(terms.factors(monomial)) != {steps.atom}:
                    return False
                coefficients.setdefault(len(terms.factors(monomial)), []).append(rest * number)
        if any(solve(PURPOSE, [*part.constraints, terms.total(each) > 0]) for each in coefficients.values()):
            return False
    return True


def _by_rays(region: Region, value: Term) -> bool:
    """Where the value is linear in the reports, it is ≤ 0 throughout a cell once it is on the rays that span the cell.
    On a ray it is a polynomial in the sizes alone."""

    # What is known of parameters and sites. The domain is left out, as it would only add marks.
    facts = [
        each for each in region.constraints if any(n.op == "var" and not n.integer for n in terms.subterms([each]))
    ]

    def flatten() -> tuple[Term, list[Formula]]:
        ranks = ascending_ranks(terms.ranks_read(REPORTS, [value, *facts]))

        def mark(rank: Term) -> Term:
            return terms.read(_FLAT, next(index for index, each in enumerate(ranks) if decide(rank <= each)))

        flat = Substitution(sequences={REPORTS: mark}, settle=decide)
        return flat(value), list(map(flat, facts))

    for case in region.cases(flatten):
        split, known = _split(case.value[0]), case.value[1]
        if any(
            node.op == "product" or (node.op == "var" and node.integer) for node in terms.subterms([*split, *known])
        ):
            return False
        polynomials = list(dict.fromkeys(_on_rays(split, known)))
        part = region.within(*case.conditions)
        if not all(each is not None and _polynomial_never_positive(part, each) for each in polynomials):
            return False
    return True


def _is_unknown(node: Node) -> bool:
    return node.op in ("var", "read") and not node.integer


def _polynomial_never_positive(region: Region, polynomial: Term) -> bool:
    try:
        return solve(PURPOSE, [*region.constraints, polynomial > 0], _EFFORT) is None
    except Undecided:
        return False


def _on_rays(split: Split, known: list[Formula]) -> Iterator[Term | None]:
    """The value on every ray of every cell, or None where there are too many."""
    unknowns = [node for node in terms.subterms([*split, *known]) if _is_unknown(node)]
    marks = sorted((node for node in unknowns if node.op == "read"), key=lambda node: node.children[0].constant)
    order = [terms.read(_FLAT, low.children[0]) - terms.read(_FLAT, high.children[0]) for low, high in pairwise(marks)]
    anchor = terms.real("_anchor") <= terms.total(terms.term(each) for each in unknowns if isinstance(each, terms.Atom))

    def row(linear: Term) -> list[Rational]:
        """Its weights, then its constant, which a ray scales by 1 for a profile and by 0 for a direction."""
        weights: dict[Node, Rational] = dict(linear.parts)
        return [*(weights.get(each, 0) for each in unknowns), linear.constant]

    outside: list[Formula] = []
    while point := solve("some profile lies outside these linear cells", [anchor, *known, *outside]):
        cell = Cell(point)
        for fact in known:
            cell.keep(fact)
        linear = [(row(cell.linear(rest)), polynomial) for rest, polynomial in split.items()]
        rays = spanning_rays(len(unknowns) + 1, map(row, [terms.term(-1), *order, *cell.walls]), _MOST_RAYS)
        if rays is None or len(outside) == _MOST_CELLS:
            yield None
            return
        for ray in rays:
            yield terms.weighted_sum(
                (sum(map(operator.mul, weights, ray)), polynomial) for weights, polynomial in linear
            )
        outside.append(~terms.all_of(cell.conditions))
