"""Deciding a question for each way in which a function takes its reports."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from fractions import Fraction

from ..model.finding import Finding, Verdict
from ..tracing.function import MechanismFunction
from ..tracing.input_types import REPORTS_AS
from ..tracing.trials import InputTypesChanged

_PHRASES = {"fraction": "fractions", "float": "floats", "int": "ints", "array": "an array of floats"}
_EXACT = "Floats that meet a position are read as exact numbers, so this says nothing of rounding."
_INEXACT = "A constant such as √2 is taken at the value of its float."


def with_settled_input_types(decide: Callable[[], Finding]) -> Finding:
    while True:
        try:
            return decide()
        except InputTypesChanged:
            continue


def _way_of(function: MechanismFunction) -> str:
    return "array" if function.input_types.axes else function.input_types.number.__name__.lower()


def _tells(function: MechanismFunction, way: str) -> bool:
    """Whether the function would notice if it got its reports that way, and may accept them so."""
    observed, input_types = function.observed, function.input_types
    if way == _way_of(function) or replace(input_types, **REPORTS_AS[way]) in function.rejected:
        return False
    if input_types.axes or way == "array":  # then the question is whether they are in a list
        return observed.distinguishes_arrays and way in ("array", "float")
    return observed.distinguishes_ints if way == "int" else observed.distinguishes_floats


def for_all_input_types(
    functions: Sequence[MechanismFunction],
    decide: Callable[[], Finding],
    always_fails: Callable[[MechanismFunction], bool],
) -> Finding:
    """Where code tells floats from fractions, or arrays from lists, a proof must cover each kind that it accepts."""
    finding = with_settled_input_types(decide)
    covered, first = (
        [],
        max(functions, key=lambda each: (each.input_types.axes, each.input_types.number is not Fraction)),
    )
    for way in REPORTS_AS:
        telling = [function for function in functions if _tells(function, way)]
        if finding.verdict not in (Verdict.PROVED, Verdict.UNKNOWN) or not telling:
            continue
        with ExitStack() as all_input_types:
            for function in telling:
                all_input_types.enter_context(function.with_input_types(**REPORTS_AS[way], fixed=True))
            other = with_settled_input_types(decide)
            if not other.is_proved and any(map(always_fails, telling)):
                continue
        covered.append(way)
        finding = _worse(finding, other, way)
    if covered and finding.is_proved:
        kinds = " and as ".join(_PHRASES[way] for way in (_way_of(first), *covered))
        finding = _remarked(finding, f"It tests types, and is covered for reports as {kinds}.")
    elif "reports_as" not in finding.details and finding.verdict is not Verdict.ERROR:
        finding = _with_input_types_noted(finding, first)
    return _with_floats_noted(_with_parameters_noted(finding, first), functions)


def _with_input_types_noted(finding: Finding, function: MechanismFunction) -> Finding:
    if function.input_types.axes == 2:
        return _remarked(finding, "The reports are given as a column of floats: they are points on a line.")
    if function.input_types.axes:
        return _remarked(finding, "The reports are given as an array of floats.")
    return finding if function.input_types.number is Fraction else marked(finding, _way_of(function))


def _with_parameters_noted(finding: Finding, function: MechanismFunction) -> Finding:
    if function.input_types.wrapped_parameter:
        finding = _remarked(
            finding, f"The parameter {function.input_types.wrapped_parameter} is given as a list of one number."
        )
    return (
        _remarked(finding, "The parameters are given as floats.") if function.input_types.float_parameters else finding
    )


def _remarked(finding: Finding, *remarks: str) -> Finding:
    return replace(finding, remarks=(*finding.remarks, *remarks))


def _worse(finding: Finding, other: Finding, way: str) -> Finding:
    rows = (other.witness.profile, other.witness.reported or ()) if other.witness else ()
    if other.is_proved and finding.verdict is Verdict.PROVED and other.value == finding.value:
        return finding
    if way == "int" and any(position.denominator != 1 for row in rows for position in row):
        return Finding(Verdict.UNKNOWN, "it treats ints apart, and that case is not decided for whole numbers")
    if other.is_proved and (
        not finding.is_proved or isinstance(other.value, str | None) or isinstance(finding.value, str | None)
    ):
        return (
            finding
            if not finding.is_proved
            else Finding(Verdict.UNKNOWN, "its value depends on the type of the reports")
        )
    return finding if other.is_proved and other.value < finding.value else marked(other, way)  # type: ignore[operator]


def marked(finding: Finding, way: str) -> Finding:
    remarks = (f"The reports are given as {_PHRASES[way]}.", *finding.remarks)
    return replace(finding, remarks=remarks, details=finding.details | {"reports_as": way})


def _with_floats_noted(finding: Finding, functions: Sequence[MechanismFunction]) -> Finding:
    if not finding.is_proved or not any(
        function.observed.floats or function.input_types.number is float for function in functions
    ):
        return finding
    remarks = [_EXACT, *([_INEXACT] if any(function.observed.inexact_constant for function in functions) else [])]
    return replace(_remarked(finding, *remarks), details=finding.details | {"exact_floats": True})
