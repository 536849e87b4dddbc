"""Positions in a trace. Every comparison gives a real `bool`, by branching."""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NoReturn

from ..symbolic import terms
from ..symbolic.paths import decide, give_up
from ..symbolic.profile import agent_report, sorted_report
from ..symbolic.quotients import cancelled, plainly_nonnegative
from ..symbolic.terms import Term
from .kinds import FLOAT, FRACTION, INT
from .positions import Position
from .printing import only_displayed
from .runs import current

ARITHMETIC = "only add, subtract, multiply, divide, round and compare reports"
_LARGEST_INDEX = 200


def refusal(cause: str, advice: str) -> Callable[..., NoReturn]:
    def refuse(*_: object, **__: object) -> NoReturn:
        give_up(cause, advice)

    return refuse


class Unprintable:
    """What no term can do: be hashed, stored or turned into text that the function then reads."""

    __slots__ = ()
    __hash__ = refusal("it hashes a number (set, dict key or cache)", "use lists, and compare with ==")
    __reduce__ = __reduce_ex__ = refusal("it serialises a number", ARITHMETIC)

    def __repr__(self) -> str:
        if not only_displayed(sys._getframe(1)):
            give_up("it turns a number into text", "format numbers only inside print(...) or raise ...")
        return "<symbolic>"

    def __str__(self) -> str:
        return repr(self)

    def __format__(self, _spec: str) -> str:
        return repr(self)


_digits = refusal("it reads the digits of a number", "avoid .numerator, .denominator and their kin")


def _is_size(value: Term) -> bool:
    leaves = [node for node in terms.below([value]) if node.op in ("var", "read")]
    return bool(leaves) and all(node.integer for node in leaves)


class SymbolicReal(Unprintable, Position, Fraction):  # type: ignore[misc]
    __slots__ = ("_term", "kinds")
    _term: Term

    def __new__(cls, term: Term, kinds: int = FRACTION) -> SymbolicReal:
        value = object.__new__(cls)
        value._term, value.kinds = term, kinds
        return value

    @property
    def _value(self) -> Term:
        return self._term

    @classmethod
    def _make(cls, value: Any, kinds: int) -> SymbolicReal:
        return SymbolicReal(terms.term(value), kinds)

    def _compute(self, name: str, left: Term, right: Term) -> Any:
        varies = not right.is_constant and (name == "truediv" or (name == "mul" and not left.is_constant))
        if varies and (_is_size(left) or _is_size(right)):
            give_up("it multiplies or divides a report by a size", "give numeric sizes")
        if name != "truediv":
            return getattr(operator, name)(left, right)
        if decide(right.equals(0)):
            raise ZeroDivisionError("division by zero")
        return left * terms.inverse(right)

    def _compare(self, name: str, other: Any) -> bool:
        return decide(
            self._term.equals(other._term) if name == "eq" else getattr(operator, name)(self._term, other._term)
        )

    def _without(self, cause: str) -> None:
        give_up(cause, ARITHMETIC)

    def where_zero(self, then: Any, otherwise: Any) -> SymbolicReal:
        return SymbolicReal(terms.ite(self._term.equals(0), then._term, otherwise._term), then.kinds | otherwise.kinds)

    def __floor__(self) -> Any:
        current().rounds = True
        return SymbolicReal(terms.whole(self._term), INT)

    def __abs__(self) -> SymbolicReal:
        return SymbolicReal(abs(self._term), self.kinds)

    def __index__(self) -> int:
        if not self.kinds & INT:
            raise TypeError("a position cannot be interpreted as an integer")
        for size in range(_LARGEST_INDEX if self.kinds == INT else 0):
            for value in (size, -size - 1):
                if self == value:
                    return value
        return give_up(
            "it needs a rounded report as an actual integer, of no bounded size", "bound it with min and max"
        )

    __float__ = refusal("it hands a report to code that needs a real float", "do without that code, and " + ARITHMETIC)
    __int__ = refusal("it hands a report to code that needs a real int", ARITHMETIC)
    numerator = denominator = _numerator = _denominator = property(_digits)


class OrderedReal(SymbolicReal):
    """An entry of a sorted list. Its term is built on first use, so unread entries cost nothing."""

    __slots__ = ("_entry", "_rank")
    _entry: Callable[[int], Term]
    _rank: int

    def __new__(cls, entry: Callable[[int], Term], rank: int, kinds: int) -> OrderedReal:
        value = object.__new__(cls)
        value._entry, value._rank, value.kinds = entry, rank, kinds
        return value

    @property
    def _term(self) -> Term:  # type: ignore[override]
        return self._entry(self._rank)

    def as_kind(self, kinds: int) -> Any:
        current().habits.floats |= kinds == FLOAT
        return OrderedReal(self._entry, self._rank, kinds)

    def _compare(self, name: str, other: Any) -> bool:
        if name == "lt" and type(other) is OrderedReal and other._entry is self._entry and other._rank <= self._rank:
            return False
        return super()._compare(name, other)


class Unplaced(SymbolicReal):
    """An entry on one side of a partition, where the order is numpy's to choose. Only the whole side can be read."""

    __slots__ = ("rank", "side")
    side: Sequence[SymbolicReal]
    rank: int

    def __new__(cls, side: Sequence[SymbolicReal], rank: int) -> Unplaced:
        value = object.__new__(cls)
        value.side, value.rank, value.kinds = side, rank, side[rank].kinds
        return value

    _term = property(refusal("it reads an entry that a partition leaves in no defined place", "sort instead"))


def terms_in_any_order(positions: Sequence[Any]) -> list[Term]:
    """For a sum, an extreme or a sort. A full set of agents' reports becomes the sorted reports."""
    sides: dict[int, list[int]] = {}
    for position in positions:
        if type(position) is Unplaced:
            sides.setdefault(id(position.side), []).append(position.rank)
    values = [
        each.side[each.rank]._term
        if type(each) is Unplaced and sorted(sides[id(each.side)]) == list(range(len(each.side)))
        else each._term
        for each in positions
    ]
    agents = current().agents
    missing, rest = set(agents), []
    for value in values:
        if value in missing:
            missing.remove(value)
        else:
            rest.append(value)
    return values if missing else [*map(sorted_report, range(len(agents))), *rest]


def kinds_of(positions: Sequence[Any]) -> int:
    kinds = 0
    for position in positions:
        kinds |= position.kinds
    return kinds


def symbolic_reports(n: int, ascending: bool, kinds: int) -> list[SymbolicReal]:
    return [
        OrderedReal(sorted_report, i, kinds) if ascending else SymbolicReal(agent_report(i), kinds) for i in range(n)
    ]


def is_negative(number: Any) -> bool:
    """`number < 0`, with no nonlinear query for a quotient of distances."""
    return not (isinstance(number, SymbolicReal) and plainly_nonnegative(number._term)) and bool(number < 0)


def simplified(number: Any) -> Any:
    """A sum of shares of one total, as the constant that it is."""
    if not isinstance(number, SymbolicReal):
        return number
    return SymbolicReal(cancelled(number._term, lambda divisor: not decide(divisor.equals(0))), number.kinds)
