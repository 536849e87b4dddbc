"""Implements positions for an exact run, and records each test that floats could have decided the other way."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ...model.rounding import are_close
from ..runs import current
from .number_types import FRACTION, INT, Types, computed_types, has_floats
from .opaque import Sign, sign_of
from .positions import Operation, Position

_FLOAT_BITS = 53


def _fits_a_float(value: Fraction | int) -> bool:
    return value.denominator.bit_count() == 1 and value.numerator.bit_length() <= _FLOAT_BITS


def _with_fast_path(operation: Operation) -> Callable[[ExactNumber, Any], Any]:
    """Return the method for an operator, with a fast path for the common case of two unrounded fractions."""
    general = getattr(Position, f"__{operation.__name__}__")
    compares = operation not in (operator.add, operator.sub, operator.mul)

    def method(self: ExactNumber, other: Any) -> Any:
        if not (type(other) is ExactNumber and self.types == other.types == FRACTION) or self.rounded or other.rounded:
            return general(self, other)
        value = operation(self._value, other._value)
        return value if compares else ExactNumber(value)

    return method


class ExactNumber(Position):
    """A position in an exact run: a fraction, with the types that it would have in the untouched function.

    It is `rounded` if the untouched function may hold a float that differs from it.
    """

    __slots__ = ("_value", "rounded", "types")

    def __init__(self, value: Fraction | int, types: Types = FRACTION, rounded: bool = False) -> None:
        self._value = value.numerator if value.denominator == 1 else value  # ints are many times faster
        self.types = types
        self.rounded: bool = rounded or (types is not FRACTION and has_floats(types) and not _fits_a_float(value))

    @classmethod
    def constant(cls, value: Fraction | int, types: Types) -> Any:
        return ExactNumber(value, types)

    def _of_plain(self, value: Fraction | int, written: Any) -> Any:
        position: ExactNumber = super()._of_plain(value, written)
        position.rounded |= isinstance(written, float) and Fraction(written) != value
        return position

    def as_type(self, types: Types) -> Any:
        return ExactNumber(self._value, types, self.rounded)

    def _compute(self, operation: Operation, other: ExactNumber, types: Types) -> ExactNumber:
        left, right = self._value, other._value
        value = Fraction(left, right) if operation is operator.truediv else operation(left, right)
        converts_inexactly = has_floats(types) and not (_fits_a_float(left) and _fits_a_float(right))
        return ExactNumber(value, types, self.rounded or other.rounded or converts_inexactly)

    def _compare(self, relation: Operation, other: ExactNumber) -> bool:
        self._note_a_tie(other._value, other.rounded)
        return bool(relation(self._value, other._value))

    def _note_a_tie(self, value: Fraction | int, rounded: bool = False) -> None:
        """Record a close call if this number is about equal to `value`, and one of the two may have been rounded."""
        if (self.rounded or rounded) and are_close(self._value, value):
            current().close_call = True

    __add__, __sub__, __mul__ = map(_with_fast_path, (operator.add, operator.sub, operator.mul))
    __lt__, __le__, __gt__, __ge__ = map(_with_fast_path, (operator.lt, operator.le, operator.gt, operator.ge))

    def where_zero(self, then: Any, otherwise: Any) -> Any:
        return otherwise if self._value else then

    def _sign(self) -> Sign:
        return sign_of(self._value)

    def __floor__(self) -> ExactNumber:
        if self.rounded:
            self._note_a_tie(round(self._value))
        return ExactNumber(math.floor(self._value), INT)

    def __abs__(self) -> Any:
        return ExactNumber(abs(self._value), computed_types(abs, self.types), self.rounded)

    def __int__(self) -> int:
        return int(self.__trunc__()._value)

    def __hash__(self) -> int:
        self._note_a_tie(self._value)  # floats that should be equal may not be
        return hash(self._value)

    def __reduce__(self) -> Any:
        return ExactNumber, (self._value, self.types, self.rounded)

    def as_written(self) -> Any:
        """Return the number that the untouched function would hold."""
        return min(self.types, key=str)(self._value)

    def __repr__(self) -> str:
        return repr(self.as_written())

    def __str__(self) -> str:
        return str(self.as_written())

    def __format__(self, spec: str, /) -> str:
        return format(self.as_written(), spec)
