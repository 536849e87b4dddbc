"""Finds short consequences of some facts, which are all that the rest of a proof needs of them."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations

from ...model import clock
from ...model.errors import Undecided
from ...solver.z3_solver import solve
from ...symbolic import terms
from ...symbolic.terms import Atom, Formula, Term
from ...symbolic.valuation import Valuation
from ..variables import SLACK
from .projection import HalfSpace, LinearPiece, real_variables

STEP_PURPOSE = "a step of a proof fails to follow"
_MOST_ALTERNATIVES = 4  # in one clause


def consequences(
    new: Sequence[Formula], known: Sequence[Formula], later: Sequence[Formula], landmarks: Sequence[Term], most: int
) -> list[Formula]:
    """Return clauses that follow from `new` and `known`, and that contradict `known` and `later`.

    The three together must be contradictory. The clauses speak only of variables that `later` has, and compare them
    with the `landmarks` where that is enough. If they are more than `most`, this raises `Undecided`.
    """
    finder = _ClauseFinder([*known, *new])
    earlier = set(real_variables([*known, *new]))
    shared = [variable for variable in real_variables([*later, SLACK]) if variable in earlier]
    clauses: list[Formula] = []
    while (point := solve(STEP_PURPOSE, [*known, *clauses, *later])) is not None:
        if len(clauses) == most:
            raise Undecided("a step needs too many facts")
        piece = LinearPiece(point)
        for formula in later:
            piece.keep(formula)
        sides = [*_comparisons(point, shared, landmarks), *_own_sides(point, shared, new), *piece.projected(shared)]
        clauses.append(finder.excluding(sides))
    for clause in sorted(clauses, key=lambda each: -len(terms.subterms([each]))) if len(clauses) > 1 else []:
        others = [each for each in clauses if each is not clause]
        if others and solve(STEP_PURPOSE, [*known, *others, *later]) is None:
            clauses = others
    return clauses


def _comparisons(point: Valuation, shared: Sequence[Atom], landmarks: Sequence[Term]) -> list[HalfSpace]:
    """Return the comparisons of variables with each other and with landmarks that hold at the point."""
    answers = [terms.term(variable) for variable in shared if variable is not SLACK.atom]
    usable = [each for each in landmarks if set(each.children) <= set(shared)]
    gaps = [left - right for left, right in combinations(answers, 2)]
    gaps += [answer - landmark for answer in answers for landmark in usable]
    sides = [HalfSpace(value, strict) for gap in gaps for value in (gap, -gap) for strict in (False, True)]
    return [side for side in sides if not side.value.is_constant and point.holds(side.formula)]


def _own_sides(point: Valuation, shared: Sequence[Atom], facts: Sequence[Formula]) -> list[HalfSpace]:
    """Return the comparisons that the facts themselves make among the shared variables, as they are at the point."""
    piece = LinearPiece(point)
    for fact in facts:
        piece.keep(fact)
    return [side for side in piece.sides() if set(side.value.children) <= set(shared)]


def _length(side: HalfSpace) -> int:
    """Return a measure of how hard the comparison is to read. Of two alike, the one that excludes more is shorter."""
    unit = abs(Fraction(next((weight for atom, weight in side.value.parts if atom is not SLACK.atom), 1)))
    uneven = sum(abs(weight) != unit for _, weight in side.value.parts) + (side.value.constant % unit != 0)
    return 6 + 4 * len(side.value.children) + 2 * uneven + side.strict


class _ClauseFinder:
    """A search for the shortest clauses that follow from some facts. It remembers the points that meet the facts."""

    def __init__(self, facts: Sequence[Formula]) -> None:
        self._facts = facts
        self._points: list[Valuation] = []

    def _counterexample(self, clause: Formula) -> Valuation | None:
        point = next((each for each in self._points if not each.holds(clause)), None)
        if point is None and (point := solve(STEP_PURPOSE, [*self._facts, ~clause])) is not None:
            self._points.append(point)
        return point

    def excluding(self, sides: Sequence[HalfSpace]) -> Formula:
        """Return a short clause that follows from the facts, and says that some of these sides fail."""
        by_formula = {side.formula: side for side in sorted(sides, key=_length)}
        lengths = {formula: _length(side) for formula, side in by_formula.items()}
        failures: list[list[Formula]] = []  # for each point that was met, the sides that fail there
        chosen: Sequence[Formula] | None = []
        while chosen is not None:
            point = self._counterexample(~terms.all_of(chosen))
            if point is None:
                return self._with_equations([by_formula[each] for each in chosen])
            failures.append([formula for formula in lengths if not point.holds(formula)])
            chosen = _shortest_cover(failures, lengths, _MOST_ALTERNATIVES, math.inf)
        raise Undecided("a step needs too long a fact")

    def _with_equations(self, excluded: Sequence[HalfSpace]) -> Formula:
        """Return that one of the sides fails, with = in place of ≥ wherever that follows too."""
        options = [~side.formula for side in excluded]
        for place, side in enumerate(excluded):
            sharper = [*options[:place], side.value.equals(0), *options[place + 1 :]]
            if side.strict and self._counterexample(terms.any_of(sharper)) is None:
                options = sharper
        return terms.any_of(options)


def _shortest_cover(
    groups: Sequence[Sequence[Formula]], lengths: dict[Formula, int], most: int, below: float
) -> list[Formula] | None:
    """Return at most so many formulas that meet every group, with the least total length if that is `below`."""
    if not groups:
        return []
    clock.check()
    best = None
    for formula in min(groups, key=len) if most else ():
        if lengths[formula] >= below:
            break  # each group is sorted by length
        uncovered = [group for group in groups if formula not in group]
        if (rest := _shortest_cover(uncovered, lengths, most - 1, below - lengths[formula])) is not None:
            best = [formula, *rest]
            below = sum(lengths[each] for each in best)
    return best
