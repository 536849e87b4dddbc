"""Tracks the types that a number would have in the untouched function, such as `Fraction` or numpy's `float64`.

A trace does not branch on which of its arguments `max` returns, so a number may have several. No rule about types is
written down here: Python and numpy are asked, on an example of each.
"""

import numbers
import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Any

from ..runs import current, refuse

Types = frozenset[type]
ONE_TYPE = "give the number one type, with float() or int()"


def is_numpy_type(kind: type) -> bool:
    return kind.__module__ == "numpy"


def is_truth_type(kind: type) -> bool:
    return kind is bool or (is_numpy_type(kind) and kind is sys.modules["numpy"].bool_)


def is_integer_type(kind: type) -> bool:
    return issubclass(kind, numbers.Integral) or is_truth_type(kind)


@cache
def has_floats(types: Types) -> bool:
    return any(kind is not Fraction and not is_integer_type(kind) for kind in types)


def type_of(number: Any) -> Types:
    """Return the type of a plain number, as a set of one. A subclass, such as an `IntEnum`, counts as its base."""
    kind: Any = type(number)
    return _as_types(kind)


@cache
def _as_types(kind: type) -> Types:
    if not is_numpy_type(kind):
        kind = next((base for base in (bool, int, Fraction) if issubclass(kind, base)), float)
    return frozenset({kind})


INT, FRACTION, FLOAT = map(type_of, (0, Fraction(0), 0.0))


def examples(types: Types) -> list[Any]:
    return [kind(1) for kind in types]


@cache
def result_types(operation: Callable[..., Any], *operands: Types) -> Types:
    """Return the types that an operation can give for operands of these types, by trying it on examples."""
    return frozenset(type(operation(*each)) for each in product(*map(examples, operands)))


@cache
def truth_types(left: Types, right: Types) -> Types:
    """Return the types that a comparison can give. Both orders count, as Python may have swapped its sides."""
    return result_types(operator.lt, left, right) | result_types(operator.lt, right, left)


def computed_types(operation: Callable[..., Any], *operands: Types) -> Types:
    """Return `result_types`, but refuse numpy's short numbers and truth values, whose arithmetic is not exact."""
    types = result_types(operation, *operands)
    if name := _inexact_type(types):
        refuse(f"it computes with numpy's {name}, which is not modelled", "convert it with int() or float()")
    return types


@cache
def _inexact_type(types: Types) -> str:
    return next((kind.__name__ for kind in types if is_numpy_type(kind) and kind(1).itemsize != 8), "")


def ask_about_type(types: Types, question: Callable[[Any], Any], record: bool = True) -> Any:
    """Return the answer to a question about a number's type. Refuse unless all of its types give the same answer.

    Pass `record=True` if the function can go on whatever the answer. The run then records which types of report the
    question tells apart, since a proof must cover each of them.
    """
    if record:
        observed = current().observed
        integer, fraction, real = map(question, (1, Fraction(1), 1.0))
        observed.distinguishes_floats |= fraction != real
        observed.distinguishes_ints |= integer != real
        observed.distinguishes_sequences |= question((1.0, 1.0)) != real
    first, *others = map(question, examples(types))
    if any(other != first for other in others):
        refuse("it depends on a type that min, max or sorted may have changed", ONE_TYPE)
    return first
