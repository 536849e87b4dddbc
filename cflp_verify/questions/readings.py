"""Deciding a question for each way in which a function takes its reports."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from fractions import Fraction

from ..model.finding import Finding, Verdict
from ..tracing.function import UserFunction
from ..tracing.reading import REPORTS_AS
from ..tracing.trials import ReadingChanged

_PHRASES = {"fraction": "fractions", "float": "floats", "int": "ints", "array": "an array of floats"}
_EXACT = "Floats that meet a position are read as exact numbers, so this says nothing of rounding."
_INEXACT = "A constant such as √2 is taken at the value of its float."


def in_settled_reading(decide: Callable[[], Finding]) -> Finding:
    while True:
        try:
            return decide()
        except ReadingChanged:
            continue


def _way_of(function: UserFunction) -> str:
    return "array" if function.reading.axes else function.reading.number.__name__.lower()


def _tells(function: UserFunction, way: str) -> bool:
    """Whether the function would notice if it got its reports that way, and may accept them so."""
    observed, reading = function.observed, function.reading
    if way == _way_of(function) or replace(reading, **REPORTS_AS[way]) in function.rejected:
        return False
    if reading.axes or way == "array":  # then the question is whether they are in a list
        return observed.distinguishes_arrays and way in ("array", "float")
    return observed.distinguishes_ints if way == "int" else observed.distinguishes_floats


def in_every_reading(
    functions: Sequence[UserFunction], decide: Callable[[], Finding], always_fails: Callable[[UserFunction], bool]
) -> Finding:
    """Where code tells floats from fractions, or arrays from lists, a proof must cover each kind that it accepts."""
    finding = in_settled_reading(decide)
    covered, first = [], max(functions, key=lambda each: (each.reading.axes, each.reading.number is not Fraction))
    for way in REPORTS_AS:
        telling = [function for function in functions if _tells(function, way)]
        if finding.verdict not in (Verdict.PROVED, Verdict.UNKNOWN) or not telling:
            continue
        with ExitStack() as readings:
            for function in telling:
                readings.enter_context(function.read_as(**REPORTS_AS[way], fixed=True))
            other = in_settled_reading(decide)
            if not other and any(map(always_fails, telling)):
                continue
        covered.append(way)
        finding = _worse(finding, other, way)
    if covered and finding:
        kinds = " and as ".join(_PHRASES[way] for way in (_way_of(first), *covered))
        finding = _remarked(finding, f"It tests types, and is covered for reports as {kinds}.")
    elif "reports_as" not in finding.details and finding.verdict is not Verdict.ERROR:
        finding = _with_reading_noted(finding, first)
    return _with_floats_noted(_with_parameters_noted(finding, first), functions)


def _with_reading_noted(finding: Finding, function: UserFunction) -> Finding:
    if function.reading.axes == 2:
        return _remarked(finding, "The reports are given as a column of floats: they are points on a line.")
    if function.reading.axes:
        return _remarked(finding, "The reports are given as an array of floats.")
    return finding if function.reading.number is Fraction else marked(finding, _way_of(function))


def _with_parameters_noted(finding: Finding, function: UserFunction) -> Finding:
    if function.reading.alone:
        finding = _remarked(finding, f"The parameter {function.reading.alone} is given as a list of one number.")
    return _remarked(finding, "The parameters are given as floats.") if function.reading.float_parameters else finding


def _remarked(finding: Finding, *remarks: str) -> Finding:
    return replace(finding, remarks=(*finding.remarks, *remarks))


def _worse(finding: Finding, other: Finding, way: str) -> Finding:
    rows = (other.witness.profile, other.witness.reported or ()) if other.witness else ()
    if other and finding.verdict is Verdict.PROVED and other.value == finding.value:
        return finding
    if way == "int" and any(position.denominator != 1 for row in rows for position in row):
        return Finding(Verdict.UNKNOWN, "it treats ints apart, and that case is not decided for whole numbers")
    if other and (not finding or isinstance(other.value, str | None) or isinstance(finding.value, str | None)):
        return finding if not finding else Finding(Verdict.UNKNOWN, "its value depends on the type of the reports")
    return finding if other and other.value < finding.value else marked(other, way)  # type: ignore[operator]


def marked(finding: Finding, way: str) -> Finding:
    remarks = (f"The reports are given as {_PHRASES[way]}.", *finding.remarks)
    return replace(finding, remarks=remarks, details=finding.details | {"reports_as": way})


def _with_floats_noted(finding: Finding, functions: Sequence[UserFunction]) -> Finding:
    if not finding or not any(function.observed.floats or function.reading.number is float for function in functions):
        return finding
    remarks = [_EXACT, *([_INEXACT] if any(function.observed.inexact_constant for function in functions) else [])]
    return replace(_remarked(finding, *remarks), details=finding.details | {"exact_floats": True})
