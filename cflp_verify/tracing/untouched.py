"""Checking a replay against the function as it was written.

Stand-ins cannot copy every rule of Python's and numpy's. So the function also runs untouched, and a difference that
rounding cannot explain leaves the question undecided.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from ..model.errors import Undecided
from ..model.numbers import write_profile
from ..model.outcome import BadOutput, Draw
from ..model.setting import Setting
from ..model.user_code import describe_exception
from .attempts import FAILURES, Draws, Replayed, attempt, attempt_as
from .function import UserCode, UserFunction
from .jitter import jittering, seeds
from .kinds import FLOAT, FRACTION, INT
from .runs import not_a_function
from .watch import unwatched

Value = TypeVar("Value")
_JITTERS = 200
_TOLERANCE = 1e-6
_MOST_AGENTS = 1_000  # sorting more fractions than this, untouched, would take most of the time


def first_accepted(attempts: Iterable[Callable[[], Value]]) -> Value:
    """The result of the first attempt whose types the function accepts."""
    refusals = []
    for each in attempts:
        try:
            return each()
        except (TypeError, AttributeError) as refusal:
            refusals.append(refusal)
    raise refusals[0]


def require_agreement(
    function: UserCode,
    exact: Value,
    runs: tuple[Callable[[], Value], Callable[[], Value]],
    are_alike: Callable[[Value, Value], bool],
    show: Callable[[Value], str],
    where: Callable[[], str] = str,
) -> None:
    """`runs` call the function untouched, and with its stand-ins as gave `exact`."""
    as_written, replay = runs

    def is_matched(seed: int) -> bool:
        try:
            with jittering(seed):
                jittered = replay()
        except FAILURES:
            return not results
        return any(are_alike(each, jittered) for each in results)

    if seeds:  # an axiom's jittered run calls the mechanism
        return
    results: list[Value] = []  # none if it fails
    try:
        results.append(real := as_written())
        if real == exact or are_alike(exact, real):
            return
        instead = "gives " + (show(real) if show(real) != show(exact) else "other chances or assignments")
        mistyped = False
    except (Undecided, MemoryError):
        raise
    except Exception as error:
        instead = str(error) if isinstance(error, BadOutput) else f"raises {describe_exception(error)}"
        mistyped = isinstance(error, TypeError | AttributeError)
    if not mistyped and any(map(is_matched, range(_JITTERS))):
        return
    if impurity := function.watch.impurity:
        raise not_a_function(function.name, impurity)
    advice = ". Use dtype=float, and turn numpy's numbers into Python's with float(), int() or bool()"
    raise Undecided(
        f"{function.name} does something that exact numbers do not copy: {where()}they give {show(exact)}, "
        f"but as written it {instead}{advice * function.habits.numpy}"
    )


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


def _as_written(mechanism: UserFunction, setting: Setting, x: Sequence[Fraction]) -> Draws:
    """Code that uses floats gets floats, unless it tells them from fractions or does not accept them."""
    own, habits = replace(mechanism.reading, untouched=True), mechanism.habits
    floats = [replace(own, kind=FLOAT, params_as=kind) for kind in (Fraction, float)]
    readings = [*floats, own] if (habits.numpy or habits.floats) and not habits.tells_floats else [own, *floats]
    readings += [replace(floats[-1], axes=1)] * (habits.numpy and not own.axes)
    return first_accepted(partial(attempt_as, reading, mechanism, setting, x) for reading in readings)[0]


def _shown(draws: Sequence[Draw[Fraction]]) -> str:
    return " or ".join(write_profile(each) for each in sorted({draw.locations for draw in draws}))[:200]


@unwatched
def compare_with_untouched(mechanism: UserFunction, setting: Setting, x: Sequence[Fraction], known: Replayed) -> None:
    habits, kind = mechanism.habits, mechanism.reading.kind
    uses_floats = habits.numpy or habits.floats
    if known[1].untouched or kind == INT:  # reports that pass for ints need not be whole
        return
    if len(x) > _MOST_AGENTS and not uses_floats:
        return
    runs = partial(_as_written, mechanism, setting, x), lambda: attempt(mechanism, setting, x)[0]

    def compare() -> None:
        alike = partial(_are_alike, x=x)
        require_agreement(mechanism, known[0], runs, alike, _shown, lambda: f"on the reports {write_profile(x)[:200]} ")

    try:
        compare()
    except Undecided:
        if habits.tells_floats or kind != FRACTION or not uses_floats:
            raise
        habits.tells_floats = True  # perhaps without asking: an array of fractions has rules of its own
        compare()
