"""Checking a replay against the function as it was written.

Stand-ins cannot copy every rule of Python's and numpy's. So the function also runs untouched, and a difference that
rounding cannot explain leaves the question undecided.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, TypeVar

from ..model.errors import Undecided
from ..model.numbers import write_profile
from ..model.outcome import BadOutput, Draw
from ..model.setting import Setting
from ..model.user_code import describe_exception
from .attempts import FAILURES, Replayed, attempt, attempt_as
from .function import UserCode, UserFunction
from .kinds import FLOAT, FRACTION, INT
from .runs import not_a_function
from .watch import unwatched

Value = TypeVar("Value")
_STEPS = [Fraction(step, 2**20) for step in range(1, 17)]
_TOLERANCE = 1e-6
_MOST_AGENTS = 1_000  # sorting more fractions than this, untouched, would take most of the time


class Difference(NamedTuple):
    """`story` is empty if the two runs agree."""

    story: str = ""
    close_call: bool = False
    mistyped: bool = False  # no rounding causes that


def first_accepted(attempts: Iterable[Callable[[], Value]]) -> Value:
    """The result of the first attempt whose types the function accepts."""
    refusals = []
    for each in attempts:
        try:
            return each()
        except (TypeError, AttributeError) as refusal:
            refusals.append(refusal)
    raise refusals[0]


def require_only_rounding(function: UserCode, difference: Callable[[Fraction], Difference]) -> None:
    """`difference` compares the two runs with all positions scaled. That keeps ties, and makes floats round anew."""
    first = difference(Fraction(1))

    def is_steady(sign: int) -> bool:
        return all(each.story and not each.close_call for each in (difference(1 + sign * step) for step in _STEPS))

    if first.story and (first.mistyped or is_steady(-1) or is_steady(1)):
        if impurity := function.watch.impurity:
            raise not_a_function(function.name, impurity)
        advice = ". Use dtype=float, and turn numpy's numbers into Python's with float(), int() or bool()"
        reason = f"{function.name} does something that exact numbers do not copy: {first.story}"
        raise Undecided(reason + advice * function.habits.numpy)


def failure(error: Exception) -> tuple[str, bool]:
    """What the untouched function did instead, and whether that is a matter of types."""
    story = str(error) if isinstance(error, BadOutput) else f"raises {describe_exception(error)}"
    return story, isinstance(error, TypeError | AttributeError)


def are_close(one: Sequence[Any], other: Sequence[Any], size: Any = 1) -> bool:
    return all(abs(a - b) <= Fraction(_TOLERANCE) * max(1, size, abs(a)) for a, b in zip(one, other, strict=True))


def _are_alike(one: Sequence[Draw[Fraction]], other: Sequence[Draw[Fraction]], x: Sequence[Fraction]) -> bool:
    """Whether two lotteries differ only by rounding, or in which of some equal reports is served where."""

    def row(draw: Draw[Fraction]) -> tuple[Fraction, ...]:
        served = sorted(zip(x, (draw.locations[j] for j in draw.assignment or ()), strict=False))
        return (*draw.locations, *(location for _, location in served))

    size, excess = max(map(abs, x)), dict[tuple[Fraction, ...], Fraction]()
    for sign, draws in ((1, one), (-1, other)):
        for draw in draws:
            if (key := row(draw)) not in excess:
                key = next((seen for seen in excess if len(seen) == len(key) and are_close(seen, key, size)), key)
            excess[key] = excess.get(key, 0) + sign * draw.probability
    return all(abs(each) <= _TOLERANCE for each in excess.values())


def _as_written(mechanism: UserFunction, setting: Setting, x: Sequence[Fraction]) -> Replayed:
    """Code that uses floats gets floats, unless it tells them from fractions or does not accept them."""
    own, habits = replace(mechanism.reading, untouched=True), mechanism.habits
    floats = [replace(own, kind=FLOAT, params_as=kind) for kind in (Fraction, float)]
    readings = [*floats, own] if (habits.numpy or habits.floats) and not habits.tells_floats else [own, *floats]
    readings += [replace(floats[-1], axes=1)] * (habits.numpy and not own.axes)
    return first_accepted(partial(attempt_as, reading, mechanism, setting, x) for reading in readings)


def _difference(
    mechanism: UserFunction, setting: Setting, x: Sequence[Fraction], known: Replayed, scale: Fraction
) -> Difference:
    """How the untouched function departs from the exact run, on the reports times `scale`."""
    x = x if scale == 1 else [report * scale for report in x]
    try:
        exact, run = known if scale == 1 else attempt(mechanism, setting, x)
    except FAILURES:
        return Difference()
    try:
        if (real := _as_written(mechanism, setting, x)[0]) == exact or _are_alike(exact, real, x):
            return Difference()
        shown = _shown(real) if _shown(real) != _shown(exact) else "other chances or assignments"
        instead, mistyped = f"gives {shown}", False
    except (Undecided, MemoryError):
        raise
    except Exception as error:
        instead, mistyped = failure(error)
    story = f"on the reports {write_profile(x)[:200]} they give {_shown(exact)}, but as written it {instead}"
    return Difference(story, run.close_call, mistyped)


def _shown(draws: Sequence[Draw[Fraction]]) -> str:
    return " or ".join(write_profile(each) for each in sorted({draw.locations for draw in draws}))[:200]


@unwatched
def compare_with_untouched(mechanism: UserFunction, setting: Setting, x: Sequence[Fraction], known: Replayed) -> None:
    habits, kind = mechanism.habits, mechanism.reading.kind
    if known[1].untouched or kind == INT or len(x) > _MOST_AGENTS:  # reports that pass for ints need not be whole
        return
    compare = partial(require_only_rounding, mechanism, partial(_difference, mechanism, setting, x, known))
    try:
        compare()
    except Undecided:
        if habits.tells_floats or kind != FRACTION or not (habits.numpy or habits.floats):
            raise
        habits.tells_floats = True  # perhaps without asking: an array of fractions has rules of its own
        compare()
