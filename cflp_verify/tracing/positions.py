"""Positions: the reports, and every number computed from them. All arithmetic on them is exact.

`Position` says what each operation means. Its subclasses only compute: `Exact` on fractions, in a replay, and
`SymbolicReal` on terms, in a trace.
"""

from __future__ import annotations

import math
import numbers
import operator
import sys
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..model.evaluation import Precision
from ..model.float_rule import intended
from .jitter import jittered, seeds
from .kinds import FLOAT, FRACTION, INT, combined, kind_of
from .runs import current

_HALF = Fraction(1, 2)
_LARGEST_POWER = 64


class Deferred:
    """A plain number that a trace knows only as a term: a size, or an entry picked by the order of the reports."""

    __slots__ = ()

    def _beside_position(self) -> Any:
        """A position of the same value, or the number itself."""
        raise NotImplementedError


def read_float(value: float) -> Fraction:
    run, meant = current(), intended(value)
    run.habits.floats = True
    if meant is None:
        run.habits.inexact_constant = True
        run.lose(Precision.INEXACT_CONSTANT)
    return Fraction(value) if meant is None or seeds else meant


def note_numpys(value: Any) -> None:
    """One of numpy's numbers or arrays is about to become Python's."""
    run, dtype = current(), getattr(value, "dtype", None)
    run.habits.numpy = True
    run.has_short_ints |= dtype is not None and (dtype.kind == "u" or (dtype.kind == "i" and dtype.itemsize < 8))


def rational(value: object) -> Fraction | int | None:
    """A plain finite number, exactly. None for anything else."""
    if type(value) is int or type(value) is Fraction:
        return value
    if type(value).__module__ == "numpy":
        note_numpys(value)
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real) and math.isfinite(value):
        return read_float(float(value))
    return int(value) if type(value).__name__ in ("bool", "bool_") else None  # type: ignore[call-overload]


def _arithmetic(name: str, reflected: bool = False) -> Callable[[Position, Any], Any]:
    operation = getattr(operator, name)

    def method(self: Position, other: Any) -> Any:
        operand = self.beside(other)
        if operand is None:
            if not isinstance(other, float):
                return self._refuse(other)
            # Beside an infinity only the sign matters.
            sign = 0.0 if name in ("add", "sub") else float((self > 0) - (self < 0))
            return operation(other, sign) if reflected else operation(sign, other)
        left, right = (operand, self) if reflected else (self, operand)
        return self._make(
            self._compute(name, left._value, right._value), combined(left.kinds, right.kinds, name == "truediv")
        )

    return method


def _comparison(name: str) -> Callable[[Position, Any], Any]:
    def method(self: Position, other: Any) -> Any:
        if (operand := self.beside(other)) is not None:
            return self._compare(name, operand)
        return getattr(operator, name)(0.0, other) if isinstance(other, float) else self._refuse(other)

    return method


class Position:
    __slots__ = ()
    _value: Any
    kinds: int

    @classmethod
    def _make(cls, value: Any, kinds: int) -> Any:
        """From a rational, or from the subclass's own kind of value."""
        raise NotImplementedError

    def _compute(self, name: str, left: Any, right: Any) -> Any:
        """ "add", "sub", "mul" or "truediv"."""
        raise NotImplementedError

    def _compare(self, name: str, other: Any) -> bool:
        raise NotImplementedError

    def __floor__(self) -> Any:
        raise NotImplementedError

    def _without(self, cause: str) -> None:
        """Called before something that only a replay can do."""

    def where_zero(self, then: Any, otherwise: Any) -> Any:
        """One of two positions, according to whether this one is 0. It makes no branch."""
        raise NotImplementedError

    def beside(self, other: Any) -> Any:
        """Any finite number as a position, and None for anything else."""
        if isinstance(other, Deferred):
            other = other._beside_position()
        if isinstance(other, Position):
            return other
        value = jittered(other, apart=True) if type(other) is Fraction else rational(other)
        return None if value is None else self._make(value, kind_of(other))

    def as_kind(self, kinds: int) -> Any:
        current().habits.floats |= kinds == FLOAT
        return self._make(self._value, kinds)

    def _refuse(self, other: object) -> Any:
        if isinstance(other, Decimal | complex):
            self._without("it computes with a Decimal or a complex number")
        return NotImplemented

    __add__, __radd__ = _arithmetic("add"), _arithmetic("add", True)
    __sub__, __rsub__ = _arithmetic("sub"), _arithmetic("sub", True)
    __mul__, __rmul__ = _arithmetic("mul"), _arithmetic("mul", True)
    __truediv__, __rtruediv__ = _arithmetic("truediv"), _arithmetic("truediv", True)
    __lt__, __le__, __gt__, __ge__, __eq__ = map(_comparison, ("lt", "le", "gt", "ge", "eq"))

    def __floordiv__(self, other: Any) -> Any:
        if (divisor := self.beside(other)) is None:
            return self._refuse(other)
        kinds = combined(self.kinds, divisor.kinds)
        return (self / divisor).__floor__().as_kind(kinds & FLOAT | (INT if kinds & ~FLOAT else 0))

    def __mod__(self, other: Any) -> Any:
        return self._refuse(other) if self.beside(other) is None else self - self // other * other

    def __rfloordiv__(self, other: Any) -> Any:
        return self._refuse(other) if (left := self.beside(other)) is None else left // self

    def __rmod__(self, other: Any) -> Any:
        return self._refuse(other) if (left := self.beside(other)) is None else left % self

    def __divmod__(self, other: Any) -> Any:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> Any:
        return other // self, other % self

    def __pow__(self, exponent: Any) -> Any:
        power = None if isinstance(exponent, Position | Deferred) else rational(exponent)
        if power is None or power.denominator != 1 or abs(power.numerator) > _LARGEST_POWER:
            self._without("it takes a root, or a power that varies")
            return float(self) ** float(exponent)
        product = math.prod([self] * abs(int(power)), start=self._make(1, combined(self.kinds, kind_of(exponent))))
        return product if power >= 0 else 1 / product

    def __rpow__(self, base: Any) -> Any:
        self._without("it takes a power that varies")
        return float(base) ** float(self)

    def __neg__(self) -> Any:
        return self * -1

    def __pos__(self) -> Any:
        return self

    def __bool__(self) -> bool:
        return not self == 0  # noqa: SIM201

    def __ceil__(self) -> Any:
        return -(-self).__floor__()

    def __trunc__(self) -> Any:
        return (abs(self) - self).where_zero(self.__floor__(), self.__ceil__())

    def __round__(self, digits: Any = None) -> Any:
        if digits is not None:
            unit = Fraction(10) ** -operator.index(digits)
            return (round(self / unit) * unit).as_kind(self.kinds)
        raised = self + _HALF
        nearest = raised.__floor__()
        odd = nearest % 2
        return (raised - nearest).where_zero(
            odd.where_zero(nearest, nearest - 1), nearest
        )  # a half goes to the even side

    def __float__(self) -> float:
        raise NotImplementedError

    def __index__(self) -> int:
        raise NotImplementedError

    def __abs__(self) -> Any:
        raise NotImplementedError

    def __complex__(self) -> complex:
        return complex(float(self))

    def is_integer(self) -> bool:
        return bool(self == self.__floor__())

    def __copy__(self) -> Any:
        return self

    def __deepcopy__(self, _memo: object) -> Any:
        return self

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        if sys._getframe(1).f_globals.get("__name__") == "functools":
            self._without("it dispatches on the type of a report")
        return Fraction

    def __array_ufunc__(self, *arguments: Any, **options: Any) -> Any:
        from .library.array_calls import apply_ufunc

        return apply_ufunc(*arguments, **options)

    def __array_function__(self, function: Any, _types: Any, arguments: Any, options: Any) -> Any:
        from .library.array_calls import apply_function

        return apply_function(function, arguments, options)


def _quick(name: str) -> Callable[[Exact, Any], Any]:
    """The common case, two positions, without the general one's overhead."""
    operation, general = getattr(operator, name), getattr(Position, f"__{name}__")
    compares = name not in ("add", "sub", "mul")

    def method(self: Exact, other: Any) -> Any:
        if type(other) is not Exact:
            return general(self, other)
        value = operation(self._value, other._value)
        return value if compares else Exact._make(value, max(self.kinds, other.kinds))

    return method


class Exact(Position, Fraction):
    """A position in a replay. A whole value is kept as an int, which is many times faster."""

    __slots__ = ("_value", "kinds")

    def __new__(cls, numerator: Any = 0, denominator: Any = None) -> Exact:
        return cls._make(Fraction(numerator, denominator), FRACTION)

    @classmethod
    def _make(cls, value: Any, kinds: int) -> Exact:
        position, value = object.__new__(cls), jittered(value) if seeds else value
        position._value, position.kinds = value.numerator if value.denominator == 1 else value, kinds
        return position

    # Fraction's own methods, and libraries, read these.
    _numerator = property(lambda self: self._value.numerator)
    _denominator = property(lambda self: self._value.denominator)

    def _compute(self, name: str, left: Any, right: Any) -> Any:
        return Fraction(left, right) if name == "truediv" else getattr(operator, name)(left, right)

    def _compare(self, name: str, other: Any) -> bool:
        return bool(getattr(operator, name)(self._value, other._value))

    __add__, __sub__, __mul__, __lt__, __le__, __gt__, __ge__ = map(
        _quick, ("add", "sub", "mul", "lt", "le", "gt", "ge")
    )

    def where_zero(self, then: Any, otherwise: Any) -> Any:
        return otherwise if self._value else then

    def __floor__(self) -> Any:
        return self._make(math.floor(self._value), INT)

    def __abs__(self) -> Any:
        return self._make(abs(self._value), self.kinds)

    def __float__(self) -> float:
        current().lose(Precision.ROUNDED)
        return float(self._value)

    def __int__(self) -> int:  # type: ignore[override]
        return int(self._value)

    def __index__(self) -> int:
        if self.kinds != INT:
            raise TypeError(f"'{type(self._plain()).__name__}' object cannot be interpreted as an integer")
        return int(self)

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(self._value)

    def __reduce__(self) -> Any:
        return self._make, (self._value, self.kinds)

    def _plain(self) -> Any:
        return {INT: int, FRACTION: Fraction, FLOAT: float}[self.kinds](self._value)

    def __repr__(self) -> str:
        return repr(self._plain())

    def __str__(self) -> str:
        return str(self._plain())

    def __format__(self, spec: str, /) -> str:
        return format(float(self._value) if spec and self.kinds == FRACTION else self._plain(), spec)


def lifted(items: list[Any]) -> list[Any] | None:
    """All the items as positions, if they are finite numbers and one of them is a position."""
    if (types := set(map(type, items))) <= {int, float, Fraction, tuple}:
        return None
    if types == {Exact}:
        return items
    first = next((item for item in items if isinstance(item, Position)), None)
    if first is None or not all(isinstance(item, Position | Deferred | numbers.Real) for item in items):
        return None
    positions = [item if isinstance(item, Position) else first.beside(item) for item in items]
    return None if any(position is None for position in positions) else positions
