"""Implements opaque numbers: those that no term can hold, such as a square root of the reports.

One can be stored, printed and computed with. It stops the run only when it is compared or returned, or when an
operation on it might raise. So a statistic that never reaches the outcome does not stop a proof.
"""

from __future__ import annotations

import numbers
import operator
import sys
from collections.abc import Callable, Sequence
from enum import IntEnum
from typing import Any, NoReturn

from ...model.user_code import user_line
from ..runs import refuse
from ..source.text_use import UnknownValue
from ..stand_ins import calling
from .number_types import FLOAT, Types, ask_about_type, is_numpy_type, result_types, type_of


class Sign(IntEnum):
    """What is known of a number's sign, which is enough to see that a root or a division cannot raise."""

    UNKNOWN = 0  # it may also be infinite, or nan
    NOT_NEGATIVE = 1
    POSITIVE = 2


class TracedNumber:
    """The base of all numbers that a run holds in another form than Python would."""

    __slots__ = ()
    __array_ufunc__ = None  # numpy's operators then leave the operation to this class

    # Its methods start with an underscore, so that they hide no field of a record that it stands for.

    def _types(self) -> Types:
        raise NotImplementedError

    def _sign(self) -> Sign:
        return Sign.UNKNOWN

    def __array__(self, *_: object, **__: object) -> NoReturn:
        refuse("it hands a report to numpy in a way that is not modelled", "use the listed numpy functions on arrays")


def types_of(number: Any) -> Types:
    """Return the types that a traced or plain number may have in the untouched function."""
    return number._types() if isinstance(number, TracedNumber) else type_of(number)


def sign_of(number: Any) -> Sign:
    """Return what is evident, without branching, of the sign of a traced or plain number."""
    if isinstance(number, TracedNumber):
        return number._sign()
    if not 0 <= number < float("inf"):
        return Sign.UNKNOWN
    return Sign.POSITIVE if number else Sign.NOT_NEGATIVE


def _sign_of_result(operation: Callable[[Any, Any], Any], left: Any, right: Any) -> Sign:
    signs = sign_of(left), sign_of(right)
    if operation is operator.add:
        return max(signs) if all(signs) else Sign.UNKNOWN
    if operation is operator.mul or (operation is operator.truediv and signs[1] is Sign.POSITIVE):
        return min(signs)
    return Sign.UNKNOWN


_UFUNCS = {"add": "add", "sub": "subtract", "mul": "multiply", "truediv": "divide", "floordiv": "floor_divide"}
_UFUNCS |= {"mod": "remainder", "pow": "power", "lt": "less", "le": "less_equal", "gt": "greater"}
_UFUNCS |= {"ge": "greater_equal", "eq": "equal", "ne": "not_equal"}


def with_an_array(operation: Callable[[Any, Any], Any], left: Any, right: Any) -> Any:
    """Apply an operator to a traced number and something that numpy takes for an array. Else return NotImplemented."""
    number, other = (left, right) if isinstance(left, TracedNumber) else (right, left)
    # numpy's numbers take any sequence for an array, except in `*`, which repeats it.
    is_a_row = isinstance(other, Sequence) and not isinstance(other, str | bytes) and operation is not operator.mul
    if is_numpy_type(type(other)) or (
        is_a_row and ask_about_type(types_of(number), lambda each: is_numpy_type(type(each)), record=False)
    ):
        return calling(getattr(sys.modules["numpy"], _UFUNCS[operation.__name__]))(left, right)
    return NotImplemented


def _arithmetic(operation: Callable[[Any, Any], Any], reflected: bool = False) -> Callable[[OpaqueNumber, Any], Any]:
    def method(self: OpaqueNumber, other: Any) -> Any:
        left, right = (other, self) if reflected else (self, other)
        if not isinstance(other, TracedNumber | numbers.Real):
            return with_an_array(operation, left, right)
        types = result_types(operation, types_of(left), types_of(right))
        divides = operation in (operator.truediv, operator.floordiv, operator.mod)
        may_raise = divides and not all(map(is_numpy_type, types))  # numpy gives nan or an infinity instead
        if may_raise and sign_of(right) is not Sign.POSITIVE and right == 0:
            raise ZeroDivisionError("division by zero")
        return OpaqueNumber(self.source, types, _sign_of_result(operation, left, right))

    return method


class OpaqueNumber(UnknownValue, TracedNumber):
    """A number of which only the types and perhaps the sign are known. `source` names the operation that made it."""

    __slots__ = ("sign", "source", "types")
    types: Types

    def __init__(self, source: str, types: Types = FLOAT, sign: Sign = Sign.UNKNOWN) -> None:
        self.source, self.types, self.sign = source, types, sign

    @classmethod
    def result_of(cls, operation: str, types: Types = FLOAT, sign: Sign = Sign.UNKNOWN) -> OpaqueNumber:
        """Return the opaque result of the named operation, with the user's current line in its `source`."""
        place = user_line(sys._getframe()).partition(" ")[0]
        return cls(f"{operation} at {place}" if place else operation, types, sign)

    def _types(self) -> Types:
        return self.types

    def _sign(self) -> Sign:
        return self.sign

    def refuse_value(self, *_: object) -> NoReturn:
        """End the run, because the function needs this number's value."""
        refuse(
            f"it needs the value of {self.source}, a float with no exact form,",
            "keep that out of the outcome: compare squares in place of roots, and use abs for a distance",
        )

    __add__, __radd__ = _arithmetic(operator.add), _arithmetic(operator.add, True)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(operator.sub, True)
    __mul__, __rmul__ = _arithmetic(operator.mul), _arithmetic(operator.mul, True)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv), _arithmetic(operator.truediv, True)
    __floordiv__, __rfloordiv__ = _arithmetic(operator.floordiv), _arithmetic(operator.floordiv, True)
    __mod__, __rmod__ = _arithmetic(operator.mod), _arithmetic(operator.mod, True)
    __lt__ = __le__ = __gt__ = __ge__ = __eq__ = __bool__ = __hash__ = __float__ = __int__ = __index__ = refuse_value
    __floor__ = __ceil__ = __trunc__ = refuse_value

    def __pow__(self, exponent: Any) -> Any:
        return opaque_power(self, exponent)

    def __rpow__(self, base: Any) -> Any:
        return opaque_power(base, self)

    def __neg__(self) -> Any:
        return self * -1

    def __abs__(self) -> OpaqueNumber:
        return OpaqueNumber(self.source, self.types, max(self.sign, Sign.NOT_NEGATIVE))

    def __round__(self, digits: Any = None) -> OpaqueNumber:
        if digits is None:  # that raises on nan
            self.refuse_value()
        return OpaqueNumber(self.source, self.types, min(self.sign, Sign.NOT_NEGATIVE))

    def __deepcopy__(self, _memo: object) -> OpaqueNumber:
        return self

    def __getattr__(self, name: str) -> Any:
        if name == "item" and all(map(is_numpy_type, self.types)):
            return lambda: OpaqueNumber(self.source, FLOAT, self.sign)
        if name.startswith("_"):
            raise AttributeError(name)
        return self.refuse_value()


def opaque_power(base: Any, exponent: Any) -> Any:
    """Return a root, or a power whose exponent varies. Refuse where Python might raise or give a complex number."""
    if not all(isinstance(each, TracedNumber | numbers.Real) for each in (base, exponent)):
        return with_an_array(operator.pow, base, exponent)
    types = result_types(operator.mul, result_types(operator.mul, types_of(base), FLOAT), types_of(exponent))
    sign = sign_of(base)
    if isinstance(exponent, TracedNumber):  # at ordinary positions it overflows, or is 0
        if not all(map(is_numpy_type, types)):
            refuse("it takes a power whose exponent varies", "use whole, constant powers")
        sign = Sign.UNKNOWN
    elif type(exponent) is int and exponent >= 0:
        sign = sign if exponent % 2 else max(sign, Sign.NOT_NEGATIVE)
    elif not all(map(is_numpy_type, types)):  # Python raises, or gives a complex number, where numpy gives inf or nan
        is_safe = sign is Sign.POSITIVE or (sign and sign_of(exponent))
        if not (is_safe or (base >= 0 if sign_of(exponent) else base > 0)):
            refuse("it takes a power of a number that may be 0 or below", "use whole powers")
    return OpaqueNumber.result_of("a power", types, sign)
