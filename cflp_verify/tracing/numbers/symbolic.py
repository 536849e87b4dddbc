"""Implements positions for a trace. Every comparison gives a real truth value, by branching."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from ...symbolic import terms
from ...symbolic.paths import decide
from ...symbolic.profile import agent_report, sorted_report
from ...symbolic.quotients import cancelled, plainly_nonnegative
from ...symbolic.squares import is_sum_of_squares
from ...symbolic.terms import Term
from ..runs import current, refuse
from ..source.text_use import UnknownValue
from .number_types import FRACTION, INT, Types, computed_types, is_integer_type
from .opaque import Sign
from .positions import ARITHMETIC, Operation, Position

_LARGEST_INDEX = 200


def _is_size(value: Term) -> bool:
    """Return whether a term varies, and depends on the symbolic sizes alone."""
    leaves = [node for node in terms.subterms([value]) if node.op in ("var", "read")]
    return bool(leaves) and all(node.integer for node in leaves)


def holds(relation: Operation, left: Term, right: Term) -> bool:
    """Return whether the relation holds on the current path, and branch if it could go either way."""
    if relation in (operator.eq, operator.ne):
        return decide(left.equals(right)) == (relation is operator.eq)
    return decide(relation(left, right))


class SymbolicReal(UnknownValue, Position):
    """A position in a trace: a term in the reports, with the types that it would have in the untouched function."""

    __slots__ = ("_term", "types")
    _term: Term

    def __init__(self, term: Term, types: Types = FRACTION) -> None:
        self._term, self.types = term, types

    @classmethod
    def constant(cls, value: Fraction | int, types: Types) -> Any:
        return SymbolicReal(terms.term(value), types)

    def as_type(self, types: Types) -> Any:
        return SymbolicReal(self._term, types)

    def _compute(self, operation: Operation, other: SymbolicReal, types: Types) -> SymbolicReal:
        left, right, divides = self._term, other._term, operation is operator.truediv
        varies = not right.is_constant and (divides or (operation is operator.mul and not left.is_constant))
        if varies and (_is_size(left) or _is_size(right)):
            refuse("it multiplies or divides by a size that is not fixed", "give numeric sizes")
        return SymbolicReal(left * terms.inverse(right) if divides else operation(left, right), types)

    def _compare(self, relation: Operation, other: Any) -> bool:
        return holds(relation, self._term, other._term)

    def where_zero(self, then: Any, otherwise: Any) -> SymbolicReal:
        return SymbolicReal(terms.ite(self._term.equals(0), then._term, otherwise._term), then.types | otherwise.types)

    def _sign(self) -> Sign:
        if not (plainly_nonnegative(self._term) or is_sum_of_squares(self._term)):
            return Sign.UNKNOWN
        rest = self._term - self._term.constant
        return Sign.POSITIVE if self._term.constant > 0 and plainly_nonnegative(rest) else Sign.NOT_NEGATIVE

    def __floor__(self) -> Any:
        return SymbolicReal(terms.real_floor(self._term), INT)

    def __abs__(self) -> SymbolicReal:
        return SymbolicReal(abs(self._term), computed_types(abs, self.types))

    def __int__(self) -> int:
        """Return the value as a real int, with one path for each value that it can have."""
        if not all(map(is_integer_type, self.types)):
            refuse("it hands a report to code that needs a real int", ARITHMETIC)
        for size in range(_LARGEST_INDEX):
            for value in (size, -size - 1):
                if decide(self._term.equals(value)):
                    return value
        return refuse("it needs a rounded report as an actual integer, of no bounded size", "bound it with min and max")


class OrderedReal(SymbolicReal):
    """A `SymbolicReal` that is an entry of a sorted list. Its term is built on first use, so unread ones are free."""

    __slots__ = ("_rank", "_term_at")

    def __init__(self, term_at: Callable[[int], Term], rank: int, types: Types) -> None:
        self._term_at, self._rank, self.types = term_at, rank, types

    @property
    def _term(self) -> Term:  # type: ignore[override]
        return self._term_at(self._rank)

    def as_type(self, types: Types) -> Any:
        return OrderedReal(self._term_at, self._rank, types)

    def _compare(self, relation: Operation, other: Any) -> bool:
        is_no_earlier = type(other) is OrderedReal and other._term_at is self._term_at and other._rank <= self._rank
        if relation is operator.lt and is_no_earlier:  # in one sorted list, no entry is less than an earlier one
            return False
        return super()._compare(relation, other)


def terms_in_any_order(positions: Sequence[Any]) -> list[Term]:
    """Return the positions' terms, for a use that ignores their order: a sum, an extreme or a sort.

    If every agent's report is among them, the sorted reports take their place. See lemma "Symmetric operations".
    """
    values, agents = [each._term for each in positions], current().agents
    missing, rest = set(agents), []
    for value in values:
        if value in missing:
            missing.remove(value)
        else:
            rest.append(value)
    return values if missing else [*map(sorted_report, range(len(agents))), *rest]


def symbolic_reports(n: int, ascending: bool, types: Types) -> list[SymbolicReal]:
    """Return the n reports that a trace passes to a function, in ascending order or in agent order."""
    return [
        OrderedReal(sorted_report, i, types) if ascending else SymbolicReal(agent_report(i), types) for i in range(n)
    ]


def is_negative(number: Any) -> bool:
    """Return `number < 0`, with no nonlinear query for a quotient of distances or a sum of squares."""
    return not (isinstance(number, SymbolicReal) and number._sign()) and bool(number < 0)


def simplified(number: Any) -> Any:
    """Return the number with its quotients cancelled, so that shares of one total add up to a constant."""
    if not isinstance(number, SymbolicReal):
        return number
    return SymbolicReal(cancelled(number._term, lambda divisor: not decide(divisor.equals(0))), number.types)
