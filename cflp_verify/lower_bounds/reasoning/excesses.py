"""Finds the calculation behind a step about the ratio: the optimum, and how much more any outcome costs."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from ...model.errors import OutOfTime, Undecided
from ...solver.z3_solver import solve
from ...symbolic import terms
from ...symbolic.terms import Atom, Formula, Term
from ..cases import Case, Costs
from ..variables import SLACK
from .clauses import STEP_PURPOSE
from .projection import LinearPiece

_MOST_OPTIMA = 2
_MOST_COSTS = 10
_LIMIT = terms.real("_limit")  # on the cost


class Excess(NamedTuple):
    """The optimum under some suppositions, and a least cost of any feasible outcome which is too high for the ratio."""

    optimum: Term
    least_cost: Term | None


def excess(
    supposed: Sequence[Formula], case: Case, question: int, bound: Fraction, named: Sequence[Atom]
) -> Excess | None:
    """Return a profile's optimum and least cost as short terms in the named variables, as far as those are found.

    The solver checks both from the suppositions alone.
    """
    found = None
    with suppress(OutOfTime, Undecided):
        costs = case.costs(question)
        if costs and (optimum := _short_form([*supposed, costs.feasible], costs.optimum)) is not None:
            found = Excess(optimum, None)
            found = Excess(optimum, _least_cost([*supposed, costs.feasible], costs, named, optimum * bound))
    return found


def _short_form(facts: Sequence[Formula], value: Term) -> Term | None:
    """Return a linear term, or the larger or the smaller of two, that equals the value wherever the facts hold."""
    pieces: list[Term] = []
    while (point := solve(STEP_PURPOSE, [*facts, *(~value.equals(piece) for piece in pieces)])) is not None:
        if len(pieces) == _MOST_OPTIMA:
            return None
        pieces.append(LinearPiece(point).linear(value))
    forms = dict.fromkeys([*pieces, terms.maximum(pieces), terms.minimum(pieces)] if pieces else [])
    return next((form for form in forms if solve(STEP_PURPOSE, [*facts, ~value.equals(form)]) is None), None)


def _least_cost(facts: Sequence[Formula], costs: Costs, named: Sequence[Atom], at_the_bound: Term) -> Term | None:
    """Return a lower limit on the cost that is too high for the ratio. The simplest kinds are tried first."""

    def candidates() -> Iterator[Term]:
        yield from list(_limits(facts, costs, SLACK.children))[-1:]
        yield at_the_bound
        limits = list(_limits(facts, costs, named))
        yield from reversed(limits)
        yield from map(terms.minimum, combinations(limits[-3:], 2))

    for limit in candidates():
        if _is_unsatisfiable(facts, costs.is_low_enough(limit)) and _is_unsatisfiable(facts, costs.cost < limit):
            return limit
    return None


def _is_unsatisfiable(facts: Sequence[Formula], more: Formula) -> bool:
    return solve(STEP_PURPOSE, [*facts, more]) is None


def _limits(facts: Sequence[Formula], costs: Costs, named: Sequence[Atom]) -> Iterator[Term]:
    """Yield terms in the named variables, each of which is the least cost among the outcomes near some cheap one."""
    limit, found = _LIMIT.children[0], list[Term]()
    for _ in range(_MOST_COSTS):
        point = solve(STEP_PURPOSE, [*facts, costs.cost.equals(_LIMIT), *(costs.cost < each for each in found)])
        if point is None:
            return
        piece = LinearPiece(point)
        for formula in (*facts, costs.cost <= _LIMIT):
            piece.keep(formula)
        sides = [side for side in piece.projected([*named, limit]) if side.weight_of(limit) < 0]
        found.append(max((side.value * (-1 / side.weight_of(limit)) + _LIMIT for side in sides), key=point.number))
        yield found[-1]
