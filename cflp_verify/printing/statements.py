"""Building the body of a function, as a tree of branches in which equal outcomes are merged."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import TypeVar

from ..symbolic import terms
from ..symbolic.origins import origin_of
from ..symbolic.program import Leaf
from ..symbolic.terms import Formula, Term
from .expressions import PrintedExpression, call, joined, make, negation, reads_better_negated
from .phrasing import Phrasing

Value = TypeVar("Value")
Case = tuple[tuple[Formula, ...], Value]  # the branches taken, and what they lead to
_LARGEST_INLINE = 40
_MOST_CASES = 200  # that one term is split into


@dataclass(frozen=True)
class Return:
    """A statement that returns a value."""

    value: PrintedExpression
    size = 1


@dataclass(frozen=True)
class Fail:
    """A statement that ends a path on which the function fails. `cause` is a user's text, or derived from it."""

    cause: str
    refuses: bool
    size = 1


@dataclass(frozen=True)
class Branch:
    """An if statement, with its shorter side first. `opening` is the part of the test that is always evaluated."""

    test: PrintedExpression
    then: "Statement"
    otherwise: "Statement"
    opening: PrintedExpression = field(compare=False)
    size: int = field(compare=False)


Statement = Return | Fail | Branch


def tree(
    cases: Sequence[Case[Value]], phrasing: Phrasing, end: Callable[[Value], Statement], depth: int = 0
) -> Statement:
    """Return the cases as nested branches, with `end` making the statement for each value.

    The cases are those of a decision tree: they share their conditions up to one that splits them.
    """
    if len(cases) == 1:
        return end(cases[0][1])
    condition = cases[0][0][depth]
    taken = [case for case in cases if case[0][depth] is condition]
    others = [case for case in cases if case[0][depth] is not condition]
    if not others or condition is terms.TRUE or condition is terms.FALSE:
        return tree(others if others and condition is terms.FALSE else taken, phrasing, end, depth + 1)
    test = phrasing.test(condition)
    return _branch(test, tree(taken, phrasing, end, depth + 1), tree(others, phrasing, end, depth + 1), test)


def _branch(test: PrintedExpression, then: Statement, otherwise: Statement, opening: PrintedExpression) -> Statement:
    """Return the branch, dropping its test if both sides are equal, and joining nested tests that share a side."""
    if then == otherwise:
        return then
    for outer, inner, rest in ((test, then, otherwise), (negation(test), otherwise, then)):
        # A test that may fail cannot be given names before the one that guards it, so it has to be short.
        if isinstance(inner, Branch) and not (inner.test.partial and inner.test.size > _LARGEST_INLINE):
            if inner.otherwise == rest:
                return _branch(joined("and", [outer, inner.test]), inner.then, rest, opening)
            if inner.then == rest:
                return _branch(joined("and", [outer, negation(inner.test)]), inner.otherwise, rest, opening)
    if _order(otherwise, negation(test)) < _order(then, test):
        test, then, otherwise = negation(test), otherwise, then
    return Branch(test, then, otherwise, opening, 1 + then.size + otherwise.size)


def _order(side: Statement, test: PrintedExpression) -> tuple[object, ...]:
    """Return a key that says which side comes first, whichever way the trace happened to go first."""
    return side.size, not isinstance(side, Fail), reads_better_negated(test), test.data in (">", ">=")


def cases_of(value: Term) -> list[Case[Term]]:
    """Split a term that was folded from branches into those branches again."""
    cases: list[Case[Term]] = []
    pending: list[Case[Term]] = [((), value)]
    while pending:
        conditions, term = pending.pop()
        atom = term.atom
        if atom is None or atom.op != "ite" or origin_of(atom) or len(cases) + len(pending) >= _MOST_CASES:
            cases.append((conditions, term))
        else:
            condition, then, otherwise = atom.children
            pending += [((*conditions, ~condition), otherwise), ((*conditions, condition), then)]
    return cases


def ending(leaf: Leaf, phrasing: Phrasing, agents_order: PrintedExpression | None) -> Statement:
    """Return the statement that gives a leaf's outcome or its failure.

    With `agents_order`, the leaf's assignments go by rank, and the function's must go by agent.
    """
    if leaf.failure:
        return Fail(leaf.failure, leaf.refuses)
    shares: dict[PrintedExpression, Term] = {}
    for draw in (each for each in leaf.draws if each.probability is not terms.term(0)):
        outcome = _outcome(tuple(map(phrasing.value, draw.locations)), draw.assignment, agents_order)
        shares[outcome] = shares[outcome] + draw.probability if outcome in shares else draw.probability
    if list(shares.values()) == [terms.term(1)]:
        return Return(next(iter(shares)))
    entries = []
    for share, group in groupby(shares, key=shares.__getitem__):
        for each in phrasing.vocabulary.gathered(list(group)):
            pair = (phrasing.value(share), each.parts[0] if each.op == "star" else each)
            entries.append(make("star", (make("each", pair),)) if each.op == "star" else make("tuple", pair))
    whole = entries[0].parts[0] if len(entries) == 1 and entries[0].op == "star" else make("list", tuple(entries))
    return Return(call("Lottery", whole))


def _outcome(
    locations: tuple[PrintedExpression, ...], assignment: Sequence[int] | None, agents_order: PrintedExpression | None
) -> PrintedExpression:
    listed = make("list", locations, "locations")
    if assignment is None:
        return listed if locations[1:] else locations[0]
    table = make("runs", data=tuple((facility, len(list(run))) for facility, run in groupby(assignment)))
    if agents_order is not None and len(set(assignment)) > 1:
        table = make("by_agent", (table, agents_order), len(assignment))
    return call("Outcome", listed, table)


def expressions_in(statement: Statement) -> list[PrintedExpression]:
    """Return the statement's tests and values, in the order in which they are written."""
    found = []
    while isinstance(statement, Branch):
        found += [statement.test, *expressions_in(statement.then)]
        statement = statement.otherwise
    return [*found, statement.value] if isinstance(statement, Return) else found
