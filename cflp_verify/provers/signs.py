"""Shows that a sum of (polynomial in the sizes)·(piecewise-linear term in the reports) is never positive.

There are two tests, and both are sufficient only. Each separates the sizes from the reports, since z3 rarely decides a
query that multiplies the two.
"""

import math
import operator
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, product

from ..model.errors import Undecided
from ..sizes.region import Region, size_variable
from ..solver.z3_solver import solve
from ..symbolic import terms
from ..symbolic.cells import Cell
from ..symbolic.cones import spanning_rays
from ..symbolic.paths import decide
from ..symbolic.profile import REPORTS
from ..symbolic.substitution import Substitution
from ..symbolic.terms import Formula, Node, Rational, Term
from .ranks import ascending_ranks

PURPOSE = "the ratio exceeds the formula at some size"
_EFFORT = 10_000_000
_MOST_CELLS = 200
_MOST_RAYS = 400
_MOST_RESIDUES = 64
_RENUMBERED = "marks"  # the sorted sequence of just those reports that are read

Summands = dict[Term, Term]  # each term in the reports, and the polynomial in the sizes that multiplies it


def never_positive(region: Region, value: Term) -> bool:
    """Returns True if the value is shown to be at most 0 throughout the region. False proves nothing."""
    if not any(atom.op == "product" for atom in value.children):
        return solve(PURPOSE, [*region.constraints, value > 0]) is None
    summands = _summands(value)
    in_polynomials = terms.subterms(summands.values())
    variables = {node.data for node in in_polynomials if node.op == "var"}
    if len(region.names) == 1 and variables <= set(region.names):
        divisors = {node.data for node in in_polynomials if node.op == "floor"}
        return _by_coefficients(region, summands, period=math.prod(divisors))
    return _by_rays(region, value)


def residue_classes(region: Region, value: Term) -> Iterator[tuple[Region, Term]]:
    """Splits a region of several sizes by their residues, and yields each part with the value, free of rounding.

    In a part, each size s is replaced by period·s + residue, so its points are not the sizes themselves.
    """
    period = math.lcm(*(node.data for node in terms.subterms([value]) if node.op == "floor"))
    if len(region.names) < 2 or period ** len(region.names) > _MOST_RESIDUES:
        yield region, value
        return
    sizes = [size_variable(name) for name in region.names]
    for residues in product(range(period), repeat=len(sizes)):
        rewrite = Substitution({size: period * size + residue for size, residue in zip(sizes, residues, strict=True)})
        part = replace(region, constraints=tuple(map(rewrite, region.constraints)))
        if part.point() is not None:
            yield part, rewrite(value)


def _summands(value: Term) -> Summands:
    """Separates the integer factors of each product from the others."""
    one = terms.term(1)
    summands = {one: terms.term(value.constant)}
    for atom, weight in value.parts:
        factors = [terms.term(factor) for factor in terms.factors(atom)]
        in_reports = math.prod((factor for factor in factors if not factor.integer), start=one)
        in_sizes = math.prod((factor for factor in factors if factor.integer), start=one)
        summands[in_reports] = in_sizes * weight + summands.get(in_reports, 0)
    return summands


def _by_coefficients(region: Region, summands: Summands, period: int) -> bool:
    """Applies lemma "Signs of coefficients" to each residue of the region's one size."""
    (name,) = region.names
    size, steps = size_variable(name), terms.integer("_steps")
    for residue in range(period):
        part = region.within(size.equals(period * terms.integer("_quotient") + residue))
        if (least := part.smallest()) is None:
            continue
        if part.point([size < least[name]]) is not None:  # asked again so that it is part of the evidence
            return False
        coefficients = _coefficients(summands, Substitution({size: least[name] + period * steps}), steps)
        if coefficients is None:
            return False
        if any(solve(PURPOSE, [*part.constraints, coefficient > 0]) for coefficient in coefficients):
            return False
    return True


def _coefficients(summands: Summands, in_steps: Substitution, steps: Term) -> list[Term] | None:
    """Returns the coefficient of each power of `steps`, or None if the sum is not a polynomial in `steps`."""
    by_power: dict[int, list[Term]] = {0: []}
    for in_reports, in_sizes in summands.items():
        polynomial = in_steps(in_sizes)
        by_power[0].append(in_reports * polynomial.constant)
        for monomial, weight in polynomial.parts:
            factors = terms.factors(monomial)
            if set(factors) != {steps.atom}:
                return None
            by_power.setdefault(len(factors), []).append(in_reports * weight)
    return [terms.total(addends) for addends in by_power.values()]


def _by_rays(region: Region, value: Term) -> bool:
    """Applies lemma "Signs on rays" to each order that the ranks in the value can have."""
    # These say what is known of parameters and sites. The domain is left out, as it would only add dimensions.
    facts = [each for each in region.constraints if _has_real_variable(each)]
    for case in region.cases(lambda: _renumber_ranks(value, facts)):
        renumbered, known = case.value
        summands = _summands(renumbered)
        if any(map(_mixes_in_sizes, terms.subterms([*summands, *known]))):
            return False
        polynomials = _values_on_rays(summands, known)
        if polynomials is None:
            return False
        part = region.within(*case.conditions)
        if not all(_polynomial_never_positive(part, polynomial) for polynomial in polynomials):
            return False
    return True


def _has_real_variable(formula: Formula) -> bool:
    return any(node.op == "var" and not node.integer for node in terms.subterms([formula]))


def _mixes_in_sizes(node: Node) -> bool:
    """Returns whether the node keeps a term from being piecewise linear in the reports alone."""
    return node.op == "product" or (node.op == "var" and node.integer)


def _renumber_ranks(value: Term, facts: list[Formula]) -> tuple[Term, list[Formula]]:
    """Returns the value and the facts with the ranks that they read numbered 0, 1, …, which rids those of the sizes."""
    ranks = ascending_ranks(terms.ranks_read(REPORTS, [value, *facts]))

    def entry(rank: Term) -> Term:
        return terms.read(_RENUMBERED, next(index for index, each in enumerate(ranks) if decide(rank <= each)))

    renumber = Substitution(sequences={REPORTS: entry}, settle=decide)
    return renumber(value), list(map(renumber, facts))


def _polynomial_never_positive(region: Region, polynomial: Term) -> bool:
    try:
        return solve(PURPOSE, [*region.constraints, polynomial > 0], _EFFORT) is None
    except Undecided:
        return False


def _values_on_rays(summands: Summands, known: list[Formula]) -> list[Term] | None:
    """Returns the sum's values on the rays of all its linear cells, or None if there are too many cells or rays."""
    nodes = terms.subterms([*summands, *known])
    unknowns = [node for node in nodes if node.op in ("var", "read") and not node.integer]
    ranks = sorted((node.children[0] for node in unknowns if node.op == "read"), key=lambda rank: rank.constant)
    ascending = [terms.read(_RENUMBERED, low) - terms.read(_RENUMBERED, high) for low, high in pairwise(ranks)]
    # This constrains nothing. It makes the solver give every unknown a value.
    mention_all = terms.real("_anchor") <= terms.total(terms.term(u) for u in unknowns if isinstance(u, terms.Atom))

    def row(linear: Term) -> list[Rational]:
        """Returns the term's weights and then its constant, which goes with the scale coordinate of a ray."""
        weights: dict[Node, Rational] = dict(linear.parts)
        return [*(weights.get(each, 0) for each in unknowns), linear.constant]

    values: list[Term] = []
    outside: list[Formula] = []
    while point := solve("some profile lies outside these linear cells", [mention_all, *known, *outside]):
        cell = Cell(point)
        for fact in known:
            cell.keep(fact)
        rows = [(row(cell.linear(in_reports)), in_sizes) for in_reports, in_sizes in summands.items()]
        walls = [terms.term(-1), *ascending, *cell.walls]  # the first says that the scale is at least 0
        rays = spanning_rays(len(unknowns) + 1, map(row, walls), _MOST_RAYS)
        if rays is None or len(outside) == _MOST_CELLS:
            return None
        for ray in rays:
            values.append(terms.weighted_sum((sum(map(operator.mul, each, ray)), sizes) for each, sizes in rows))
        outside.append(~terms.all_of(cell.conditions))
    return list(dict.fromkeys(values))
