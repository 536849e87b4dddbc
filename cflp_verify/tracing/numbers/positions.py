"""Defines arithmetic on positions: the reports, and every number computed from them. All of it is exact.

`Position` says what each operation means. Its subclasses only compute: `ExactNumber` on fractions, in an exact run, and
`SymbolicReal` on terms, in a trace.
"""

from __future__ import annotations

import math
import numbers
import operator
import sys
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any, Self

from ...model.evaluation import Precision
from ...model.float_rule import intended
from ..runs import current, refusal, refuse
from ..stand_ins import calling
from .number_types import (
    INT,
    Types,
    ask_about_type,
    computed_types,
    has_floats,
    is_numpy_type,
    is_truth_type,
    truth_types,
    type_of,
)
from .opaque import OpaqueNumber, TracedNumber, opaque_power, types_of, with_an_array

Operation = Callable[[Any, Any], Any]
ARITHMETIC = "only add, subtract, multiply, divide, round and compare reports"
_HALF = Fraction(1, 2)
_LARGEST_POWER = 64


class DeferredNumber(TracedNumber):
    """The base of plain numbers that a trace knows only as terms: sizes, and entries picked by the reports' order."""

    __slots__ = ()

    def _as_operand(self) -> Any:
        """Return this number as an operand for a position: a position of the same value, or the plain number."""
        raise NotImplementedError


class TracedArray:
    """The base of `arrays.Array`, so that one can be recognised without loading numpy."""

    __slots__ = ()
    shape: tuple[int, ...]

    def __iter__(self) -> Iterator[Any]:
        raise NotImplementedError

    def examples(self) -> list[Any]:
        """Return real arrays of this shape, one for each dtype that it may have."""
        raise NotImplementedError

    def as_number(self, convert: Callable[[Any], Any]) -> Any:
        """Return the array's one entry, if numpy lets `convert` take such an array."""
        raise NotImplementedError


def read_float(value: float) -> Fraction:
    """Return the fraction that a float was meant to be, or else its binary value, and record that a float was read."""
    run, meant = current(), intended(value)
    run.observed.floats = True
    if meant is None:
        run.observed.inexact_constant = True
        run.precision = max(run.precision, Precision.INEXACT_CONSTANT)
    return Fraction(value) if meant is None else meant


def rational(value: Any) -> Fraction | int | None:
    """Return the exact value of a plain finite number, and None for anything else."""
    if type(value) is int or type(value) is Fraction:
        return value
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real) and math.isfinite(value):
        return read_float(float(value))
    return int(value) if is_truth_type(type(value)) else None


def _with_no_finite_number(operation: Operation, left: Any, right: Any) -> Any:
    """Apply an operator to a position and something else: an infinity, nan or an array."""
    other = right if isinstance(left, Position) else left
    if isinstance(other, Decimal | complex):
        refuse("it computes with a Decimal or a complex number", ARITHMETIC)
    if not isinstance(other, float):
        return with_an_array(operation, left, right)

    def example(position: Any) -> Any:
        """Return a float that acts as the position does here. Only a product or a quotient needs its sign."""
        signed = operation in (operator.mul, operator.truediv) and not math.isnan(other)
        sign = int(bool(position > 0)) - int(bool(position < 0)) if signed else 0
        return (sys.modules["numpy"].float64 if all(map(is_numpy_type, position.types)) else float)(sign)

    return operation(example(left), other) if other is right else operation(other, example(right))


def _arithmetic(operation: Operation, reflected: bool = False) -> Callable[[Position, Any], Any]:
    """Return the method for an arithmetic operator. With `reflected`, it is that of the right operand."""

    def method(self: Position, other: Any) -> Any:
        if (operand := self.coerce(other)) is None:
            if isinstance(other, float) and operation in (operator.floordiv, operator.mod):
                refuse("it takes a remainder beside an infinity", ARITHMETIC)
            return _with_no_finite_number(operation, *((other, self) if reflected else (self, other)))
        left, right = (operand, self) if reflected else (self, operand)
        types = computed_types(operation, left.types, right.types)
        if operation in (operator.add, operator.sub, operator.mul):
            return left._compute(operation, right, types)
        if not right:
            return _divided_by_zero(left, types)
        quotient = left._compute(operator.truediv, right, types)
        if operation is operator.truediv:
            return quotient
        floor = quotient.__floor__()
        return (floor if operation is operator.floordiv else left - floor * right).as_type(types)

    return method


def _divided_by_zero(top: Position, types: Types) -> Any:
    """Raise as Python does. For numpy's floats return nan, or an opaque infinity, whose sign is that of the zero."""
    if not all(is_numpy_type(kind) and issubclass(kind, float) for kind in types):
        raise ZeroDivisionError("division by zero")
    return OpaqueNumber.result_of("a division by zero", types) if top else next(iter(types))("nan")


def _comparison(relation: Operation) -> Callable[[Position, Any], Any]:
    def method(self: Position, other: Any) -> Any:
        if (operand := self.coerce(other)) is None:
            return _with_no_finite_number(relation, self, other)
        return self.truth(self._compare(relation, operand), self.types, operand.types)

    return method


class Position(TracedNumber):
    """A report, or a number computed from reports, that behaves like the Python or numpy number that it stands for."""

    __slots__ = ()
    _value: Any
    types: Types

    @classmethod
    def constant(cls, value: Fraction | int, types: Types) -> Self:
        raise NotImplementedError

    def as_type(self, types: Types) -> Self:
        """Return a position of the same value with these types."""
        raise NotImplementedError

    def _compute(self, operation: Operation, other: Any, types: Types) -> Any:
        """Return a sum, a difference, a product, or a quotient whose divisor is not 0."""
        raise NotImplementedError

    def _compare(self, relation: Operation, other: Any) -> bool:
        raise NotImplementedError

    def where_zero(self, then: Any, otherwise: Any) -> Any:
        """Return the position `then` if this one is 0, and else `otherwise`. A trace does not branch on it."""
        raise NotImplementedError

    def __floor__(self) -> Any:
        raise NotImplementedError

    def __abs__(self) -> Any:
        raise NotImplementedError

    def __int__(self) -> int:
        raise NotImplementedError

    def _types(self) -> Types:
        return self.types

    def coerce(self, other: Any) -> Any:
        """Return any finite number as a position, and None for anything else."""
        if isinstance(other, DeferredNumber):
            other = other._as_operand()
        if isinstance(other, Position):
            return other
        return None if (value := rational(other)) is None else self._of_plain(value, other)

    def _of_plain(self, value: Fraction | int, written: Any) -> Self:
        return self.constant(value, type_of(written))

    @classmethod
    def truth(cls, holds: bool, left: Types, right: Types) -> Any:
        """Return a comparison's result in the type that operands of the types `left` and `right` give.

        numpy's truth values differ from Python's: True + True is True, and ~True is False. A result that may be of
        either kind is a position, so that every use of it is checked against both.
        """
        types = truth_types(left, right)
        return next(iter(types))(holds) if len(types) == 1 else cls.constant(int(holds), types)

    __add__, __radd__ = _arithmetic(operator.add), _arithmetic(operator.add, True)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(operator.sub, True)
    __mul__, __rmul__ = _arithmetic(operator.mul), _arithmetic(operator.mul, True)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv), _arithmetic(operator.truediv, True)
    __floordiv__, __rfloordiv__ = _arithmetic(operator.floordiv), _arithmetic(operator.floordiv, True)
    __mod__, __rmod__ = _arithmetic(operator.mod), _arithmetic(operator.mod, True)
    __lt__, __le__, __gt__, __ge__ = map(_comparison, (operator.lt, operator.le, operator.gt, operator.ge))
    __eq__, __ne__ = map(_comparison, (operator.eq, operator.ne))
    __float__ = refusal("it hands a report to code that needs a real float", "do without that code, and " + ARITHMETIC)

    def __divmod__(self, other: Any) -> Any:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> Any:
        return other // self, other % self

    def __pow__(self, exponent: Any) -> Any:
        power = None if isinstance(exponent, TracedNumber) else rational(exponent)
        if power is None or power.denominator != 1 or abs(power.numerator) > _LARGEST_POWER:
            return opaque_power(self, exponent)
        types = computed_types(_inverse_power if power < 0 else operator.pow, self.types, types_of(exponent))
        product = math.prod([self] * abs(int(power)), start=self.constant(1, INT)).as_type(types)
        return product if power >= 0 else 1 / product

    def __rpow__(self, base: Any) -> Any:
        return opaque_power(base, self)

    def __neg__(self) -> Any:
        return self._compute(operator.mul, self.constant(-1, INT), computed_types(operator.neg, self.types))

    def __pos__(self) -> Any:
        return self.as_type(computed_types(operator.pos, self.types))

    def __bool__(self) -> bool:
        return self._compare(operator.ne, self.constant(0, INT))

    def __ceil__(self) -> Any:
        return -(-self).__floor__()

    def __trunc__(self) -> Any:
        return (abs(self) - self).where_zero(self.__floor__(), self.__ceil__())

    def __round__(self, digits: Any = None) -> Any:
        if digits is not None:
            unit = Fraction(10) ** -operator.index(digits)
            return (round(self / unit) * unit).as_type(self.types)
        raised = self + _HALF
        nearest = raised.__floor__()
        even = (nearest % 2).where_zero(nearest, nearest - 1)
        return (raised - nearest).where_zero(even, nearest)  # a half goes to the even side

    def __index__(self) -> int:
        if not ask_about_type(self.types, lambda example: isinstance(example, numbers.Integral), record=False):
            raise TypeError("a position cannot be interpreted as an integer")
        return int(self)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, _memo: object) -> Self:
        return self

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not ask_about_type(self.types, lambda example: hasattr(example, name), record=False):
            raise AttributeError(f"a number has no attribute {name!r}")
        if name == "is_integer":
            return lambda: bool(self == self.__floor__())
        if not all(map(is_numpy_type, self.types)):
            refuse(f"it reads .{name} of a number", ARITHMETIC)
        return calling(sys.modules["numpy"].asarray)(self).attribute_of_a_number(name)


def _inverse_power(base: Any, exponent: Any) -> Any:
    return base**-exponent


def as_exact_number(value: Any) -> Any:
    """Return a number on which an outcome depends as a position or a fraction, or None if it is no finite number."""
    value = value._as_operand() if isinstance(value, DeferredNumber) else value
    if isinstance(value, TracedArray) and not value.shape:
        return as_exact_number(value.as_number(float))
    if isinstance(value, Position):
        return value
    if isinstance(value, TracedNumber):  # it has no value, and says why
        float(value)  # type: ignore[arg-type]
    number = Fraction(value) if isinstance(value, Decimal) and value.is_finite() else rational(value)
    return None if number is None else Fraction(number)


def retyped(number: Any, types: Types) -> Any:
    """Return a position or an opaque number with other types and the same value."""
    current().observed.floats |= has_floats(types)
    if isinstance(number, OpaqueNumber):
        return OpaqueNumber(number.source, types, number.sign)
    return number.as_type(types)


def joint_types(positions: list[Any]) -> Types:
    return frozenset().union(*{position.types for position in positions})


def as_positions(items: list[Any]) -> list[Any] | None:
    """Return all the items as positions, if they are finite numbers and one of them is a position. Else return None."""
    kinds = set(map(type, items))
    if not any(issubclass(kind, Position) for kind in kinds):
        return None
    if all(issubclass(kind, Position) for kind in kinds):
        return items
    if not all(issubclass(kind, Position | DeferredNumber | numbers.Real) for kind in kinds):
        return None
    first = next(item for item in items if isinstance(item, Position))
    positions = list(map(first.coerce, items))
    return None if any(position is None for position in positions) else positions
