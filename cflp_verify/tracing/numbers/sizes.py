"""Implements symbolic sizes, which stand for every value at once, and the reports when their number is one.

A size is no position: it meets floats as Python has it, so whatever could round stops the trace.
"""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ...symbolic import terms
from ...symbolic.paths import decide
from ...symbolic.profile import sorted_report
from ...symbolic.terms import Formula, Term
from ..runs import current, refusal, refuse
from ..source.text_use import UnknownValue
from .number_types import Types, type_of
from .positions import DeferredNumber, Position, rational
from .symbolic import SymbolicReal

FIXED_SIZE = (
    "give numeric sizes. If the rule needs only a few order statistics, you can instead read them as sorted(x)[i], "
    "where i may use len(x)"
)
_as_float = refusal("it turns a size into a float", "use // or a Fraction")
_needs_value = refusal("it needs the value of a size (as `range` and `round` do)", FIXED_SIZE)
_needs_all = refusal("it goes through all the reports, whose number is not fixed", FIXED_SIZE)


def _multiply(left: Term, right: Term) -> Term:
    if not (left.is_constant or right.is_constant or current().chain):
        refuse("it multiplies two sizes", "give numeric sizes")
    return left * right


def _divide(left: Term, right: Term) -> Term:
    if not right.is_constant:
        refuse("it divides by a size", "give numeric sizes")
    return left * (1 / Fraction(right.constant))


def _floor_divide(left: Term, right: Term) -> Term:
    return terms.floor(_divide(left, right))


def _remainder(left: Term, right: Term) -> Term:
    return left - _floor_divide(left, right) * right


def _operand(other: Any) -> Term | None:
    """Return the term of a size or of a plain finite number, and None for anything else."""
    if isinstance(other, Size):
        return other._term
    if isinstance(other, Position):
        return None
    if isinstance(other, numbers.Integral) and getattr(other, "itemsize", 8) < 8:
        refuse("it computes with a size and one of numpy's short ints, which may overflow", "use int()")
    if (value := rational(other)) is None and isinstance(other, numbers.Number):
        refuse("it computes with a size and a Decimal, an infinity or a complex number", "use whole numbers")
    return None if value is None else terms.term(value)


def _arithmetic(operation: Callable[[Term, Term], Term], reflected: bool = False) -> Callable[[Size, Any], Any]:
    def method(self: Size, other: Any) -> Any:
        if (operand := _operand(other)) is None:
            repeats = operation is _multiply and isinstance(self, SymbolicInt) and type(other) in (list, tuple)
            if repeats and current().sequences:
                return current().sequences(other, self._term)
            if hasattr(other, "__len__"):
                refuse("it repeats a sequence a symbolic number of times", FIXED_SIZE)
            return NotImplemented
        is_int = isinstance(self, SymbolicInt)
        if isinstance(other, SizeQuotient) or (is_int and isinstance(other, float)):
            _as_float()
        result = operation(operand, self._term) if reflected else operation(self._term, operand)
        are_integers = is_int and isinstance(other, SymbolicInt | numbers.Integral)
        if are_integers and operation is _divide:
            return SizeQuotient(result)
        return symbolic_int(result) if are_integers or operation is _floor_divide else SizeFraction(result)

    return method


def _comparison(relation: Callable[[Term, Term], Formula]) -> Callable[[Size, Any], Any]:
    def method(self: Size, other: Any) -> Any:
        if isinstance(other, float) and not math.isfinite(other):
            return relation is not Term.equals and relation(0.0, other)  # type: ignore[arg-type]
        if SizeQuotient in (type(self), type(other)):
            if not any(isinstance(side, SymbolicInt | int) for side in (self, other)):
                _as_float()
        elif isinstance(self, SymbolicInt) and isinstance(other, float):
            other = Fraction(other)
        return NotImplemented if (operand := _operand(other)) is None else decide(relation(self._term, operand))

    return method


class Size(UnknownValue, DeferredNumber):
    """A number computed from symbolic sizes, such as `setting.n // 2`. Comparing it branches."""

    __slots__ = ("_term",)
    _term: Term
    example: Any  # a number of the type that a real run has here

    def __init__(self, term: Term) -> None:
        self._term = term

    __add__, __radd__ = _arithmetic(operator.add), _arithmetic(operator.add, True)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(operator.sub, True)
    __mul__, __rmul__ = _arithmetic(_multiply), _arithmetic(_multiply, True)
    __truediv__, __rtruediv__ = _arithmetic(_divide), _arithmetic(_divide, True)
    __floordiv__, __rfloordiv__ = _arithmetic(_floor_divide), _arithmetic(_floor_divide, True)
    __mod__, __rmod__ = _arithmetic(_remainder), _arithmetic(_remainder, True)
    __lt__, __le__, __gt__, __ge__ = map(_comparison, (operator.lt, operator.le, operator.gt, operator.ge))
    __eq__ = _comparison(Term.equals)
    __hash__ = refusal("it hashes a size (set, dict key or cache)", FIXED_SIZE)
    __float__ = __complex__ = _as_float
    __pow__ = __rpow__ = __round__ = __int__ = __getattr__ = _needs_value

    def _types(self) -> Types:
        return type_of(self.example)

    def _as_operand(self) -> Any:
        return SymbolicReal(self._term, self._types())

    def __divmod__(self, other: Any) -> Any:
        return self // other, self % other

    def __neg__(self) -> Any:
        return self * -1

    def __pos__(self) -> Any:
        return self

    def __abs__(self) -> Any:
        return -self if self < 0 else self

    def __bool__(self) -> bool:
        return not decide(self._term.equals(0))

    def __floor__(self) -> Any:
        return symbolic_int(terms.floor(self._term))

    def __ceil__(self) -> Any:
        return symbolic_int(-terms.floor(-self._term))

    def __trunc__(self) -> Any:
        return self.__floor__() if self >= 0 else self.__ceil__()

    def __deepcopy__(self, _memo: object) -> Any:
        return self


class SymbolicInt(Size):
    """A `Size` that is an int in a real run."""

    __slots__ = ()
    example = 0
    __index__ = __invert__ = __and__ = __rand__ = __or__ = __ror__ = __xor__ = __rxor__ = _needs_value
    __lshift__ = __rlshift__ = __rshift__ = __rrshift__ = _needs_value


class SizeFraction(Size):
    """A `Size` that is a `Fraction` in a real run."""

    __slots__ = ()
    example = Fraction(0)


class SizeQuotient(Size):
    """A `Size` such as `n / 2`, which is a float in a real run.

    Rounding it or comparing it with an integer is exact. Nothing else is allowed.
    """

    __slots__ = ()
    example = 0.0
    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = __rtruediv__ = _as_float
    __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = _as_operand = _as_float


def symbolic_int(term: Term) -> Any:
    """Return an integer term as user code sees it: a plain int if it is constant, and else a `SymbolicInt`."""
    return int(term.constant) if term.is_constant else SymbolicInt(term)


class AnyNumberOfReports:
    """The list of reports when n is symbolic. It can be sorted and then indexed, and no more."""

    def __init__(self, n: Term, ascending: bool, types: Types) -> None:
        self.length, self._ascending, self._types = n, ascending, types

    def in_order(self) -> AnyNumberOfReports:
        return AnyNumberOfReports(self.length, True, self._types)

    def sort(self, **options: object) -> None:
        if options:
            _needs_all()
        self._ascending = True

    def __getitem__(self, index: Any) -> SymbolicReal:
        if isinstance(index, slice):
            refuse("it slices the reports, whose number is not fixed", FIXED_SIZE)
        if not self._ascending:
            refuse(
                "it reads a report by agent", "give numeric sizes. If you meant the i-th smallest, write sorted(x)[i]"
            )
        rank = index._term if isinstance(index, SymbolicInt) else terms.term(operator.index(index))
        if decide(rank < 0):
            rank += self.length
        if decide((rank < 0) | (rank >= self.length)):
            raise IndexError("list index out of range")
        return SymbolicReal(sorted_report(rank), self._types)

    def __len__(self) -> int:
        refuse("it hands the reports, whose number is not fixed, to code that needs them all", FIXED_SIZE)

    def __bool__(self) -> bool:
        return True

    __iter__ = __reversed__ = __contains__ = __getattr__ = __setitem__ = __delitem__ = __repr__ = _needs_all
    __add__ = __radd__ = __mul__ = __rmul__ = __eq__ = __lt__ = __le__ = __gt__ = __ge__ = __hash__ = _needs_all


class AllValues:
    """The list of the values of any number of agents, for an objective. Only `sum` and `max` accept it."""

    SUM, LARGEST = terms.real("_sum"), terms.real("_largest")
    __iter__ = __len__ = __getitem__ = __getattr__ = __contains__ = __repr__ = __eq__ = __bool__ = _needs_all
    __add__ = __radd__ = __mul__ = __rmul__ = _needs_all
