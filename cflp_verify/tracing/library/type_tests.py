"""Stand-ins for tests of type and identity. They give the answers that the untouched function would get."""

import numbers
import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ..lazy.sets import PositionSet
from ..lazy.unordered import UnorderedList
from ..lazy.values import LazyChoice, LazySum, LazyValue, original_object, resolved
from ..numbers.long_lists import LongList
from ..numbers.number_types import ask_about_type
from ..numbers.opaque import OpaqueNumber, TracedNumber, types_of
from ..numbers.positions import Position, TracedArray
from ..numbers.sizes import AllValues, AnyNumberOfReports, Size
from ..runs import current, refuse, retrace
from ..stand_ins import original_of, stands_for
from .every_m import PerFacility


def _ask(value: Any, question: Callable[[Any], Any]) -> Any:
    """Return the answer to a question about the type of any value, by asking it of a real example of that type."""
    run = current()
    if value is run.reports and not isinstance(value, TracedArray) and "numpy" in sys.modules:
        for_an_array = question(sys.modules["numpy"].empty(0))
        run.observed.distinguishes_arrays |= for_an_array not in (question([]), question(object()))
    if isinstance(value, LazyChoice) and len(answers := {_ask(each, question) for each in value._values}) == 1:
        return answers.pop()
    if isinstance(value, LazyValue) and not isinstance(value, LazySum):
        return _ask(resolved(value), question)
    if isinstance(value, TracedNumber):  # only a position's type follows that of the reports
        return ask_about_type(types_of(value), question, record=isinstance(value, Position))
    if isinstance(value, UnorderedList):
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
    return tuple(map(_originals, classes)) if type(classes) is tuple else original_of(classes)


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
    return issubclass(original_of(kind), _originals(classes))


def tells_numbers_apart(kind: Any) -> bool:
    """Return whether a number or an array may be an instance of this class."""
    return kind.__module__ == "numpy" or any(isinstance(example, kind) for example in (True, Fraction(1), 1.0))


@stands_for(operator.is_)
def same_object(left: Any, right: Any) -> bool:
    """Return `left is right`. Refuse if one is a traced number and the other could be the same object."""
    left, right = (original_of(resolved(each)) for each in (left, right))
    if isinstance(left, tuple) and isinstance(right, tuple):
        left, right = original_object(left), original_object(right)
    # Which of several equal numbers `min` returns is lost in a term.
    for one, other in ((left, right), (right, left)):
        is_a_number = isinstance(other, Position | Size | OpaqueNumber | numbers.Number)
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
