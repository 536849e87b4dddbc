"""Deciding a question for each way in which a function takes its reports."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from operator import attrgetter

from ..model.finding import Finding, Verdict
from ..tracing.function import UserFunction
from ..tracing.kinds import FLOAT, FRACTION, NAMED
from ..tracing.reading import REPORTS_AS
from ..tracing.replay import ReadingChanged

_NAMES = {kind: name for name, kind in NAMED.items()}
_PHRASES = {name: f"{name}s" for name in NAMED} | {"array": "an array of floats"}
_EXACT = "Floats that meet a position are read as exact numbers, so this says nothing of rounding."
_AS_FLOATS = "Where numpy treats fractions otherwise than floats, this speaks of reports that are floats."
_INEXACT = "A constant such as √2 is taken at the value of its float."


def in_settled_reading(decide: Callable[[], Finding]) -> Finding:
    while True:
        try:
            return decide()
        except ReadingChanged:
            continue


def _tells(function: UserFunction, way: str) -> bool:
    """Whether the function would notice if it got its reports that way."""
    habits, reading = function.habits, function.reading
    if way == "array":
        return habits.tells_arrays and not reading.axes
    return reading.kind != NAMED[way] and (habits.tells_floats if way == "float" else habits.tells_ints)


def _holds_fractions_as_floats(function: UserFunction) -> bool:
    """Such code is compared with its untouched run on floats."""
    return function.habits.numpy and not function.habits.tells_floats


def in_every_reading(
    functions: Sequence[UserFunction], decide: Callable[[], Finding], always_fails: Callable[[UserFunction], bool]
) -> Finding:
    """Where code tells floats from fractions, or arrays from lists, a proof must cover each kind that it accepts."""
    finding = in_settled_reading(decide)
    covered, first = [], max((function.reading for function in functions), key=attrgetter("kind"))
    for way in ("float", "int", "array"):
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
    if finding and any(each.habits.wants_floats and each.habits.tells_floats for each in functions):
        return Finding(Verdict.UNKNOWN, "it tells fractions from floats and mixes them in an array; use dtype=float")
    if covered and finding:
        kinds = " and as ".join(_PHRASES[way] for way in (_NAMES[first.kind], *covered))
        finding = _remarked(finding, f"It tests types, and is covered for reports as {kinds}.")
    elif first.axes and "reports_as" not in finding.details:
        shape = "an array" if first.axes == 1 else "a column"
        finding = replace(finding, remarks=(f"The reports are given as {shape} of floats.", *finding.remarks))
    elif first.kind != FRACTION and "reports_as" not in finding.details:
        finding = marked(finding, _NAMES[first.kind])
    elif finding.verdict in (Verdict.PROVED, Verdict.REFUTED) and any(map(_holds_fractions_as_floats, functions)):
        finding = _remarked(finding, _AS_FLOATS)
    if first.alone:
        finding = _remarked(finding, f"The parameter {first.alone} is given as a list of one number.")
    return _with_floats_noted(finding, functions)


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
    if not finding or not any(function.habits.floats or function.reading.kind == FLOAT for function in functions):
        return finding
    remarks = [_EXACT, *([_INEXACT] if any(function.habits.inexact_constant for function in functions) else [])]
    return replace(_remarked(finding, *remarks), details=finding.details | {"exact_floats": True})
