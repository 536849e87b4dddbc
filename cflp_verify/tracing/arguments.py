"""Converts a function's arguments to the input types of the current run."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from importlib import import_module
from itertools import repeat
from typing import Any

from ..model.numbers import ParameterTuple
from .numbers.exact import ExactNumber
from .numbers.number_types import type_of
from .numbers.positions import Position
from .purity_watch import unwatched
from .runs import current
from .stand_ins import calling


def mapped(convert: Callable[[Any], Any], value: Any) -> Any:
    """Return an argument with `convert` applied to each number. Lists are copied, as the callee may change them."""
    if type(value) in (list, tuple, ParameterTuple):
        return type(value)(mapped(convert, each) for each in value)
    return convert(value)


def in_input_types(value: Any) -> Any:
    """Return an argument with its positions converted to the run's number type.

    Where the reports are ints, other positions are still fractions: only reports are ever taken to be integers.
    """
    run = current()
    kind = float if run.input_types.number is float else Fraction

    def convert(each: Any) -> Any:
        if not isinstance(each, Position):
            return each
        return kind(each._value) if run.untouched else each.as_type(type_of(kind(0)))

    return mapped(convert, value)


@unwatched
def as_reports(x: Sequence[Fraction]) -> list[Any]:
    """Return a profile as the numbers that an exact or an untouched run passes to the function."""
    kind = current().input_types.number
    if current().untouched:
        return list(x if kind is Fraction else map(kind, x))
    return list(map(ExactNumber, x, repeat(type_of(kind(0)))))


def _as_array(entries: list[Any], dtype: type | None = None) -> Any:
    return calling(import_module("numpy").array)(entries, dtype)


def in_container(reports: Sequence[Any]) -> Any:
    """Return the reports as a list, an array or a one-column array, as the run's input types say."""
    if not (axes := current().input_types.axes):
        return list(reports)
    return _as_array(list(reports) if axes == 1 else [[report] for report in reports])


def as_constant(value: Any) -> Any:
    """Return a parameter, the sites or the domain in the run's number type for such constants."""
    as_floats = current().input_types.float_parameters
    return mapped(lambda each: float(each) if as_floats and type(each) is Fraction else each, in_input_types(value))


def as_parameter(name: str, value: Any) -> Any:
    """Return a parameter's value as the function takes it: a number, or a tuple, list or array of numbers."""
    input_types = current().input_types
    value = as_constant(ParameterTuple([value]) if name == input_types.wrapped_parameter else value)
    if type(value) is not ParameterTuple or input_types.sequences == "tuple":
        return value
    if input_types.sequences == "list":
        return list(value)
    return _as_array(list(value), None if all(type(each) in (int, bool, str) for each in value) else float)
