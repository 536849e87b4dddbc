"""Applies operators for rewritten code. They differ from Python's for a tolerance, and for a float with a fraction."""

import math
import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ..model.user_code import user_line
from .lazy.values import resolved_unless_numeric
from .numbers.exact import ExactNumber
from .numbers.opaque import TracedNumber
from .numbers.positions import Operation, read_float
from .numbers.symbolic import OrderedReal, SymbolicReal
from .runs import current
from .source.text_use import only_displayed

LARGEST_TOLERANCE = 1e-5
_ORDINARY = {int, ExactNumber, SymbolicReal, OrderedReal}  # most operands
_ADDING = {operator.add, operator.sub, operator.iadd, operator.isub}
_COMPARING = {operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne}


def tolerance(value: Any) -> Any:
    """Return a constant that is added or compared, after recording it if it is tiny enough to be a tolerance.

    A run without tolerances gets such a constant scaled down.
    """
    may_be_tiny = isinstance(value, float) or (type(value) is Fraction and value.denominator * LARGEST_TOLERANCE >= 1)
    if not (may_be_tiny and 0 < abs(value) <= LARGEST_TOLERANCE):
        return value
    run = current()
    if not run.observed.tolerance:
        run.observed.tolerance = f"{float(value):g} at {user_line(sys._getframe())}"
    # It stays above 0, so that `abs(a - b) < 1e-9` still holds of equal numbers.
    return type(value)(f"{float(value) * 1e-30:.6e}") if run.input_types.without_tolerances else value


def apply(operation: Operation, left: Any, right: Any) -> Any:
    """Apply a binary operator as rewritten code means it."""
    if (type(left) in _ORDINARY and type(right) in _ORDINARY) or current().untouched:
        return operation(left, right)
    if operation is operator.mod and type(left) is str:
        return left % _printable(right)
    left, right = resolved_unless_numeric(left), resolved_unless_numeric(right)
    if operation in _ADDING or operation in _COMPARING:
        left, right = tolerance(left), tolerance(right)
    has_a_float = any(isinstance(each, float) and math.isfinite(each) for each in (left, right))
    if has_a_float and Fraction in (type(left), type(right)):
        return _as_meant(operation, left, right)
    return operation(left, right)


def _as_meant(operation: Operation, left: Any, right: Any) -> Any:
    """Apply an operator to a float and a fraction, reading the float as a decimal, so that 3/10 equals 0.3."""
    result = operation(left, right)
    meant = operation(*(read_float(float(each)) if isinstance(each, float) else each for each in (left, right)))
    if result == meant:
        return result
    current().close_call = True
    return meant


def _printable(values: Any) -> Any:
    """Return the right side of `"%.3f" % values`, with 0 for each traced number if the text is only displayed."""
    if not only_displayed(sys._getframe(2)):
        return values
    if type(values) is tuple:
        return tuple(0 if isinstance(each, TracedNumber) else each for each in values)
    return 0 if isinstance(values, TracedNumber) else values


def _comparison(relation: Operation) -> Callable[[Any, Any], Any]:
    return lambda left, right: apply(relation, left.value, right.value)


class ComparisonOperand:
    """A wrapper of one operand of a comparison, which sends the comparison through `apply`.

    Wrapping each operand leaves a chain such as `a <= b < c`, and its order of evaluation, to Python.
    """

    __slots__ = ("value",)

    def __init__(self, value: Any) -> None:
        self.value = value

    __lt__, __le__, __gt__, __ge__ = map(_comparison, (operator.lt, operator.le, operator.gt, operator.ge))
    __eq__, __ne__ = map(_comparison, (operator.eq, operator.ne))
