"""Predicts what the tactics of `lemmas/SizeArith.lean` prove, by asking the solver with no more than they know."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import count
from typing import Any

from ...solver.evidence import recording
from ...solver.z3_solver import solve_or_explain
from ...symbolic import terms
from ...symbolic.valuation import Valuation
from ..expressions import FALSE, TRUE, Expr, make, subexpressions
from ..translation import meaning, operation

CONNECTIVES = ("∧", "∨", "→", "¬")
_numbers = count()


def omega_proves(goal: Expr, hypotheses: Sequence[Expr]) -> bool:
    """Return whether the tactic `size_arith` proves the goal from these hypotheses."""
    return omega_term(goal, hypotheses) is not None


def omega_term(goal: Expr, hypotheses: Sequence[Expr]) -> str | None:
    """Return a Lean term that proves the goal where the hypotheses hold, if there is one. It needs `SizeArith`."""
    if not is_about_sizes(goal):
        return None
    found = point_or_conflict([~goal, *filter(is_about_sizes, hypotheses)])
    return None if isinstance(found, Valuation) else by_sizes(goal, [each for each in found if each is not ~goal])


def by_sizes(goal: Expr, hypotheses: Sequence[Expr]) -> str:
    """Return the term for a goal that is known to follow from the hypotheses."""
    for hypothesis in reversed(hypotheses):
        goal = hypothesis.implies(goal)
    return f"((by size_goal : {goal}){' (by first | assumption | size_arith)' * len(hypotheses)})"


@cache
def is_about_sizes(proposition: Expr) -> bool:
    if proposition.op in CONNECTIVES:
        return all(map(is_about_sizes, proposition.parts))
    return proposition in (TRUE, FALSE) or (proposition.op in ("≤", "<", "=") and proposition.parts[0].sort == "Nat")


def point_or_conflict(propositions: Iterable[Expr], sizes: Iterable[Expr] = ()) -> Valuation | list[Expr]:
    """Return values that meet the propositions and cover the `sizes` too, or else some that contradict each other."""
    return _point_or_conflict(tuple(dict.fromkeys(propositions)), tuple(sizes))


@cache
def _point_or_conflict(propositions: tuple[Expr, ...], sizes: tuple[Expr, ...]) -> Valuation | list[Expr]:
    parts = subexpressions(map(_multiplied_out, (*propositions, *sizes)))
    # `omega` does not know the sign of a quotient by an unknown.
    natural = [_known(each) >= 0 for each in parts if _is_unknown(each) and each.op != "/"]
    named = {str(index): as_omega_sees(each) for index, each in enumerate(propositions)}
    with recording(None):
        found = solve_or_explain("the sizes allow a case", natural, named)
    return found if isinstance(found, Valuation) else [propositions[int(index)] for index in found]


def as_omega_sees(expression: Expr) -> Any:
    """Return the term or formula in which each product of unknowns is an unknown of its own."""
    return _known(_multiplied_out(expression))


@cache
def _multiplied_out(expression: Expr) -> Expr:
    parts = tuple(map(_multiplied_out, expression.parts))
    if (expression.op, expression.sort) == ("*", "Nat"):
        return _product(*parts)
    return make(expression.op, parts, expression.data, expression.sort)


def _product(left: Expr, right: Expr) -> Expr:
    sums = [each for each in (left, right) if each.op in ("+", "-")]
    # With two sums and a subtraction that stops at 0, the result would depend on which Lean takes apart first.
    if not sums or (len(sums) == 2 and any(each.op == "-" for each in subexpressions(sums))):
        return make("*", tuple(sorted((left, right), key=str)), sort="Nat")
    other = right if sums[0] is left else left
    return make(sums[0].op, tuple(_product(part, other) for part in sums[0].parts), sort="Nat")


@cache
def _is_ground(size: Expr) -> bool:
    return size.op in ("number", "+", "-", "*", "/") and all(map(_is_ground, size.parts))


def _is_unknown(size: Expr) -> bool:
    if size.sort != "Nat":
        return False
    if size.op == "*":
        return not any(map(_is_ground, size.parts))
    if size.op == "/":
        return size.parts[1].op != "number" or size.parts[1].data == 0
    return size.op not in ("number", "+", "-", "max", "min")


@cache
def _known(expression: Expr) -> Any:
    if _is_unknown(expression):
        return terms.integer(f"size{next(_numbers)}")
    if not expression.parts:
        return meaning(expression)
    return operation(expression, [_known(part) for part in expression.parts])
