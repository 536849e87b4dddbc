"""Describes the Python types in which a function can be given its reports and its parameters."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from typing import Any

from ..model.numbers import ParameterTuple


@dataclass(frozen=True)
class InputTypes:
    """The types of the arguments with which a function is called, such as a list of fractions or an array of floats."""

    number: type = Fraction  # the type of the reports
    axes: int = 0  # 0 for a list, 1 for an array, and 2 for an array with a row for each agent
    sequences: str = "tuple"  # a parameter with several values comes as a "tuple", a "list" or an "array"
    wrapped_parameter: str = ""  # a parameter whose one number is put in such a sequence
    float_parameters: bool = False  # fractions among the parameters, the sites and the domain come as floats
    fixed: bool = False  # it does not give way to another type of number that the function accepts
    untouched: bool = False  # the function only runs as written, to confirm a witness
    without_tolerances: bool = False  # its tolerances are scaled down, to see whether a witness depends on them

    @property
    def only_confirms(self) -> bool:
        """Whether these types only serve to look at a witness again. What the function takes was settled before."""
        return self.untouched or self.without_tolerances

    def others(self, params: Mapping[str, Any], takes_reports: bool) -> Iterator["InputTypes"]:
        """Yield all other input types that are worth trying, first those that change the reports least."""
        containers = [(self.number, self.axes)]
        if not self.fixed:
            containers += [(float, 0), (Fraction, 0)]
            if takes_reports:
                containers += [(float, 1), (float, 2)]
        elif self.axes:
            containers.append((float, 2))
        numbers = [name for name, value in params.items() if hasattr(type(value), "__floor__")]
        has_sequences = any(type(value) is ParameterTuple for value in params.values())
        forms = ("tuple", "list", "array") if has_sequences else ("tuple",)
        for (number, axes), floats, wrapped, form in product(containers, (False, True), ("", *numbers), forms):
            other = replace(
                self, number=number, axes=axes, sequences=form, wrapped_parameter=wrapped, float_parameters=floats
            )
            # If x is an array, `x + [p]` adds p to every report, so a number is wrapped only where x is a list.
            if other != self and not (wrapped and axes):
                yield other


REPORTS_AS: dict[str, dict[str, Any]] = {
    "fraction": {"number": Fraction, "axes": 0},
    "float": {"number": float, "axes": 0},
    "int": {"number": int, "axes": 0},
    "array": {"number": float, "axes": 1},
}
