"""Questions about types and identity, answered as the untouched function would hear them."""

import numbers
import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ..lazy.bags import Bag
from ..lazy.chosen import Chosen, Computed, Lazy, itself, resolved
from ..lazy.sets import PositionSet
from ..numbers.long_lists import LongList
from ..numbers.number_types import ask
from ..numbers.opaque import Opaque, TracedNumber, types_of
from ..numbers.positions import Position, TracedArray
from ..numbers.sizes import AllValues, AnyNumberOfReports, Size
from ..runs import current, refuse, retrace
from ..stand_ins import stands_for, undisguised
from .chains import PerFacility


def _ask(value: Any, question: Callable[[Any], Any]) -> Any:
    run = current()
    if value is run.reports and not isinstance(value, TracedArray) and "numpy" in sys.modules:
        run.observed.distinguishes_arrays |= question(sys.modules["numpy"].empty(0)) not in (
            question([]),
            question(object()),
        )
    if isinstance(value, Chosen) and len(answers := {_ask(each, question) for each in value._values}) == 1:
        return answers.pop()
    if isinstance(value, Lazy) and not isinstance(value, Computed):
        return _ask(resolved(value), question)
    if isinstance(value, TracedNumber):  # only a position's type follows that of the reports
        return ask(types_of(value), question, noted=isinstance(value, Position))
    if isinstance(value, Bag):
        retrace()
    if isinstance(value, PerFacility | LongList):
        refuse("it tests the type of a list whose length is not fixed", "drop the test")
    if isinstance(value, TracedArray):
        return question(value.examples()[0])
    if isinstance(value, AnyNumberOfReports | AllValues):
        return question(sys.modules["numpy"].empty(0) if value is run.reports and run.input_types.axes else [])
    return question(set() if isinstance(value, PositionSet) else value)


@stands_for(isinstance)
def _isinstance(value: Any, classes: Any) -> Any:
    return _ask(value, lambda example: isinstance(example, _originals(classes)))


def _originals(classes: Any) -> Any:
    return tuple(map(_originals, classes)) if type(classes) is tuple else undisguised(classes)


@stands_for(hasattr)
def _hasattr(value: Any, name: str) -> Any:
    return _ask(value, lambda example: hasattr(example, name))


@stands_for(getattr)
def _getattr(value: Any, name: str, *default: Any) -> Any:
    if name == "__class__":
        return class_of(value)
    return default[0] if default and not _hasattr(value, name) else getattr(value, name, *default)


def class_of(value: Any) -> Any:
    return _ask(value, lambda example: example.__class__)


@stands_for(type)
def _type(*arguments: Any, **options: Any) -> Any:
    return _ask(arguments[0], type) if len(arguments) == 1 else type(*arguments, **options)


@stands_for(issubclass)
def _issubclass(kind: Any, classes: Any) -> bool:
    return issubclass(undisguised(kind), _originals(classes))


def tells_numbers_apart(kind: Any) -> bool:
    """Whether a number or an array may be an instance of this class."""
    return kind.__module__ == "numpy" or any(isinstance(example, kind) for example in (True, Fraction(1), 1.0))


@stands_for(operator.is_)
def same_object(left: Any, right: Any) -> bool:
    left, right = (undisguised(resolved(each)) for each in (left, right))
    if isinstance(left, tuple) and isinstance(right, tuple):
        left, right = itself(left), itself(right)
    # Which of several equal numbers `min` returns is lost in a term.
    for one, other in ((left, right), (right, left)):
        is_a_number = isinstance(other, Position | Size | Opaque | numbers.Number)
        if isinstance(one, TracedNumber) and is_a_number and (type(other) is not bool or bool in types_of(one)):
            refuse("it tests identity with `is`", "compare with ==")
    return left is right


@stands_for(operator.is_not)
def _is_not(left: Any, right: Any) -> bool:
    return not same_object(left, right)


@stands_for(id)
def _id(value: Any) -> int:
    if current().tracing:
        refuse("it calls id", "compare with ==")
    return id(value)
