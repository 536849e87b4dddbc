"""How a function is handed its reports and parameters, and what else to try when it fails."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from ..model.numbers import Values
from .kinds import FLOAT, FRACTION, NAMED
from .positions import Exact

_WANTS_TWO_AXES = re.compile(
    r"too many indices|not enough values to unpack \(expected 2, got 1|axis 1 is out|tuple index"
)


def converted(value: Any, convert: Callable[[Fraction], Any]) -> Any:
    """An argument, with `convert` applied to each fraction in it."""
    if type(value) in (list, tuple, Values):
        return type(value)(converted(each, convert) for each in value)
    value = Fraction(value._value) if type(value) is Exact else value
    return convert(value) if type(value) is Fraction else value


@dataclass(frozen=True)
class Reading:
    """The reports come as one `kind` of number: in a list, or in an array with some `axes`.

    A parameter with several values comes as a "tuple", a "list" or an "array"; the one called `alone` is put in such
    a sequence. A reading that is not `fixed` gives way to one that the function accepts. An `untouched` function runs
    with no stand-ins, on real floats or fractions, and gets the numbers in its parameters as `params_as`.
    """

    kind: int = FRACTION
    axes: int = 0
    sequences: str = "tuple"
    alone: str = ""
    fixed: bool = False
    untouched: bool = False
    params_as: type[Fraction | float] = Fraction

    @property
    def has_arrays(self) -> bool:
        return bool(self.axes) or self.sequences == "array"

    def container(self, reports: list[Any]) -> Any:
        if not self.axes:
            return list(reports)
        from .library.arrays import from_entries

        return from_entries(reports if self.axes == 1 else [[report] for report in reports])

    def parameter(self, name: str, value: Any) -> Any:
        value = Values([value]) if name == self.alone else value
        if type(value) is not Values or self.sequences == "tuple":
            return value
        if self.sequences == "list":
            return list(value)
        from .library.arrays import from_entries

        return from_entries(list(value), None if all(type(each) in (int, bool, str) for each in value) else float)

    def reshaped(self, error: BaseException, mentions_arrays: bool, has_sequences: bool) -> Iterator["Reading"]:
        """Other containers, which may be what the function lacked when it raised this."""
        mistyped = isinstance(error, TypeError | AttributeError)
        forms = ["list", "array"] if mistyped and has_sequences and self.sequences == "tuple" else []
        yield from (replace(self, sequences=form) for form in forms[:1])
        if not self.axes and (mistyped or mentions_arrays) and not self.fixed:
            yield from (replace(self, kind=FLOAT, axes=1, sequences=form) for form in (self.sequences, *forms[1:]))
        yield from self.as_a_column(error)
        yield from (replace(self, sequences=form) for form in forms[1:])

    def as_a_column(self, error: BaseException) -> list["Reading"]:
        """Code for any number of dimensions takes a row for each agent."""
        return [replace(self, axes=2)] if self.axes == 1 and _WANTS_TWO_AXES.search(str(error)) else []


REPORTS_AS: dict[str, dict[str, Any]] = {name: {"kind": kind} for name, kind in NAMED.items()}
REPORTS_AS["array"] = {"kind": FLOAT, "axes": 1}
