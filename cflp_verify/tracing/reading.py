"""Readings: the ways in which a function can be handed its reports and its parameters."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from importlib import import_module
from itertools import product, repeat
from numbers import Rational
from typing import Any

from ..model.numbers import Values
from .exact_numbers import Exact
from .number_types import FLOAT, FRACTION, INT, Types
from .positions import Position
from .runs import current
from .stand_ins import calling

_TYPES: dict[type, Types] = {Fraction: FRACTION, float: FLOAT, int: INT}


def mapped(convert: Callable[[Any], Any], value: Any) -> Any:
    """An argument, with `convert` applied to each number in it. A list is copied, since the function may change it."""
    if type(value) in (list, tuple, Values):
        return type(value)(mapped(convert, each) for each in value)
    return convert(value)


def handed_over(value: Any, number: type | None = None) -> Any:
    """An argument, with its positions as the present run has them. By default they have the type of the reports."""
    run = current()
    kind = number or run.number

    def convert(each: Any) -> Any:
        if not isinstance(each, Position):
            return each
        return kind(each._value) if run.untouched else each.as_type(_TYPES[kind])

    return mapped(convert, value)


def _as_array(entries: list[Any], dtype: type | None = None) -> Any:
    return calling(import_module("numpy").array)(entries, dtype)


@dataclass(frozen=True)
class Reading:
    """One way to call a function."""

    number: type = Fraction  # the type of the reports
    axes: int = 0  # 0 for a list, 1 for an array, and 2 for an array with a row for each agent
    sequences: str = "tuple"  # a parameter with several values comes as a "tuple", a "list" or an "array"
    alone: str = ""  # a parameter whose one number is put in such a sequence
    float_parameters: bool = False  # fractions among the parameters, the sites and the domain come as floats
    fixed: bool = False  # it does not give way to another type of number that the function accepts
    untouched: bool = False  # the function only runs as written, to confirm a witness
    without_tolerances: bool = False  # to see whether a witness depends on them

    @property
    def types(self) -> Types:
        return _TYPES[self.number]

    def positions(self, x: Any) -> list[Any]:
        """The reports for an exact or an untouched run."""
        if current().untouched:
            return list(x if self.number is Fraction else map(self.number, x))
        return list(map(Exact, x, repeat(self.types)))

    def container(self, reports: list[Any]) -> Any:
        if not self.axes:
            return list(reports)
        return _as_array(reports if self.axes == 1 else [[report] for report in reports])

    def constant(self, value: Any) -> Any:
        """A parameter, the sites or the domain."""
        value = handed_over(value, Fraction if self.number is int else None)
        return mapped(lambda each: float(each) if self.float_parameters and type(each) is Fraction else each, value)

    def parameter(self, name: str, value: Any) -> Any:
        value = self.constant(Values([value]) if name == self.alone else value)
        if type(value) is not Values or self.sequences == "tuple":
            return value
        if self.sequences == "list":
            return list(value)
        return _as_array(list(value), None if all(type(each) in (int, bool, str) for each in value) else float)

    def others(self, params: Mapping[str, Any], takes_reports: bool) -> Iterator["Reading"]:
        """Every other reading, those that change the reports least first."""
        containers = [(self.number, self.axes)]
        if not self.fixed:
            containers += [(float, 0), (Fraction, 0), *([(float, 1), (float, 2)] if takes_reports else [])]
        elif self.axes:
            containers.append((float, 2))
        numbers = [name for name, value in params.items() if isinstance(value, Rational | Position)]
        has_sequences = any(type(value) is Values for value in params.values())
        forms = ("tuple", "list", "array") if has_sequences else ("tuple",)
        for (number, axes), floats, alone, form in product(containers, (False, True), ("", *numbers), forms):
            other = replace(self, number=number, axes=axes, sequences=form, alone=alone, float_parameters=floats)
            # An array of peaks would take one phantom for a shift, so a list of one is only offered beside a list.
            if other != self and not (alone and axes):
                yield other


REPORTS_AS: dict[str, dict[str, Any]] = {
    "fraction": {"number": Fraction, "axes": 0},
    "float": {"number": float, "axes": 0},
    "int": {"number": int, "axes": 0},
    "array": {"number": float, "axes": 1},
}
