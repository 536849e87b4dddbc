"""Repeats a question for each type in which a function may get its reports: fractions, floats, ints or an array.

Code that tests types can be a different mechanism for each, so a proof must cover every type that it accepts.
"""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from ..model.errors import InputError
from ..model.finding import Finding, Verdict, Witness
from ..tracing.function import MechanismFunction
from ..tracing.input_trials import InputTypesChanged
from ..tracing.input_types import REPORTS_AS

_PHRASES = {"fraction": "fractions", "float": "floats", "int": "ints", "array": "an array of floats"}
_EXACT = "Floats that meet a position are read as exact numbers, so this says nothing of rounding."
_SEVERAL_TYPES = "It tests types, and is covered for reports as"
_INEXACT = "A constant such as √2 is taken at the value of its float."

Value = TypeVar("Value")


def with_settled_input_types(decide: Callable[[], Value]) -> Value:
    """Return the value of `decide`, starting again whenever a function turns out to need other input types."""
    while True:
        try:
            return decide()
        except InputTypesChanged:
            continue


def for_all_input_types(
    functions: Sequence[MechanismFunction],
    decide: Callable[[], Finding],
    always_fails: Callable[[MechanismFunction], bool],
) -> Finding:
    """Decide for each type of reports that the functions tell apart and accept, and return the worst finding."""
    finding = with_settled_input_types(decide)
    # The remarks describe the function that is furthest from the default, a list of fractions.
    described = max(functions, key=lambda each: (each.input_types.axes, each.input_types.number is not Fraction))
    covered = []
    for reports_as in REPORTS_AS:
        sensitive = [function for function in functions if _would_notice(function, reports_as)]
        if finding.verdict not in (Verdict.PROVED, Verdict.UNKNOWN) or not sensitive:
            continue
        with ExitStack() as stack:
            for function in sensitive:
                stack.enter_context(function.with_input_types(**REPORTS_AS[reports_as], fixed=True))
            other = with_settled_input_types(decide)
            # A function that fails on every profile of this type does not accept it, so there is nothing to cover.
            if not other.is_proved and any(map(always_fails, sensitive)):
                continue
        covered.append(reports_as)
        finding = _worse(finding, other, reports_as)
    if covered and finding.is_proved:
        types = " and as ".join(_PHRASES[each] for each in (_reports_as(described), *covered))
        finding = with_remarks(finding, f"{_SEVERAL_TYPES} {types}.")
    elif "reports_as" not in finding.details and finding.verdict is not Verdict.ERROR:
        finding = _with_reports_noted(finding, described)
    return _with_floats_noted(_with_parameters_noted(finding, described), functions)


def covers_several_types(finding: Finding) -> bool:
    """Return whether a proof was made once for each of several types of reports, each with a rule of its own."""
    return any(remark.startswith(_SEVERAL_TYPES) for remark in finding.remarks)


def judge_given_witness(function: MechanismFunction, decide: Callable[[], Finding]) -> Finding:
    """Replay the user's own counterexample. If it is none as it stands, try the other type that the code tests for."""
    try:
        return with_settled_input_types(decide)
    except InputError:
        if function.observed.distinguishes_arrays:
            reports_as = "array"
        elif function.observed.distinguishes_floats:
            reports_as = "fraction" if function.input_types.number is float else "float"
        else:
            raise
    with function.with_input_types(**REPORTS_AS[reports_as], fixed=True):
        return _with_reports_as(with_settled_input_types(decide), reports_as)


def _reports_as(function: MechanismFunction) -> str:
    """Return the key in `REPORTS_AS` of the type in which the function now gets its reports."""
    return "array" if function.input_types.axes else function.input_types.number.__name__.lower()


def _would_notice(function: MechanismFunction, reports_as: str) -> bool:
    """Return whether the function could tell this type of reports from its current one, and may accept it."""
    observed, input_types = function.observed, function.input_types
    if reports_as == _reports_as(function) or replace(input_types, **REPORTS_AS[reports_as]) in function.rejected:
        return False
    if input_types.axes or reports_as == "array":  # then what could differ is an array against a list of floats
        return observed.distinguishes_arrays and reports_as in ("array", "float")
    return observed.distinguishes_ints if reports_as == "int" else observed.distinguishes_floats


def _worse(finding: Finding, other: Finding, reports_as: str) -> Finding:
    """Combine the finding so far, which is `proved` or `unknown`, with the one for another type of reports.

    The result is `proved` only if both are. Of two ratios it has the larger, which holds for both types.
    """
    if other.is_proved and finding.is_proved and other.value == finding.value:
        return finding
    # The solver ranges over real positions, so its witness may be a profile that cannot be given as ints.
    if reports_as == "int" and _has_a_fractional_position(other.witness):
        return Finding(Verdict.UNKNOWN, "it treats ints apart, and that case is not decided for whole numbers")
    if not other.is_proved:
        return _with_reports_as(other, reports_as)
    if not finding.is_proved:
        return finding
    if isinstance(other.value, str | None) or isinstance(finding.value, str | None):  # formulas are not compared
        return Finding(Verdict.UNKNOWN, "its value depends on the type of the reports")
    return finding if other.value < finding.value else _with_reports_as(other, reports_as)


def _has_a_fractional_position(witness: Witness | None) -> bool:
    if witness is None:
        return False
    return any(position.denominator != 1 for position in (*witness.profile, *(witness.reported or ())))


def with_remarks(finding: Finding, *remarks: str) -> Finding:
    return replace(finding, remarks=(*finding.remarks, *remarks))


def _with_reports_as(finding: Finding, reports_as: str) -> Finding:
    """Mark the finding as being about this type of reports, which a replay of its witness needs too."""
    remarks = (f"The reports are given as {_PHRASES[reports_as]}.", *finding.remarks)
    return replace(finding, remarks=remarks, details=finding.details | {"reports_as": reports_as})


def _with_reports_noted(finding: Finding, function: MechanismFunction) -> Finding:
    """Add a remark if the function gets its reports as anything but a list of fractions."""
    if function.input_types.axes == 2:
        return with_remarks(finding, "The reports are given as a column of floats: they are points on a line.")
    if function.input_types.axes:
        return with_remarks(finding, "The reports are given as an array of floats.")
    if function.input_types.number is not Fraction:
        return _with_reports_as(finding, _reports_as(function))
    return finding


def _with_parameters_noted(finding: Finding, function: MechanismFunction) -> Finding:
    """Add a remark if the function gets its parameters in another form than they were given."""
    if wrapped := function.input_types.wrapped_parameter:
        finding = with_remarks(finding, f"The parameter {wrapped} is given as a list of one number.")
    if function.input_types.float_parameters:
        finding = with_remarks(finding, "The parameters are given as floats.")
    return finding


def _with_floats_noted(finding: Finding, functions: Sequence[MechanismFunction]) -> Finding:
    """Add to a proof about code that uses floats the remark that they were read as exact numbers."""
    uses_floats = any(each.observed.floats or each.input_types.number is float for each in functions)
    if not finding.is_proved or not uses_floats:
        return finding
    finding = with_remarks(finding, _EXACT)
    if any(each.observed.inexact_constant for each in functions):
        finding = with_remarks(finding, _INEXACT)
    return replace(finding, details=finding.details | {"exact_floats": True})
