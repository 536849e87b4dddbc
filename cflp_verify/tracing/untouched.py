"""Checking a replay of numpy code against numpy itself.

Stand-ins cannot copy every rule that numpy has for its types. So the function also runs untouched, and a difference
that rounding cannot explain leaves the question undecided.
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
from .attempts import FAILURES, Replayed, attempt, attempt_as
from .function import UserFunction
from .kinds import FLOAT, FRACTION
from .watch import unwatched

Value = TypeVar("Value")
_SCALES = [1 - Fraction(step, 2**20) for step in range(24)]
_TOLERANCE = 1e-6


def first_accepted(attempts: Iterable[Callable[[], Value]]) -> Value:
    """The result of the first attempt whose types the function accepts."""
    refusals = []
    for each in attempts:
        try:
            return each()
        except (TypeError, AttributeError) as refusal:
            refusals.append(refusal)
    raise refusals[0]


def require_only_rounding(name: str, difference: Callable[[Fraction], str]) -> None:
    """`difference` compares the two runs with all positions scaled. That keeps ties, and makes floats round anew."""
    if (first := difference(_SCALES[0])) and all(map(difference, _SCALES[1:])):
        raise Undecided(
            f"{name} does something with numpy that exact numbers do not copy: {first}. "
            "Use dtype=float, and turn numpy's numbers into Python's with float(), int() or bool()"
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


def _as_written(mechanism: UserFunction, setting: Setting, x: Sequence[Fraction]) -> Replayed:
    """On floats, unless the function tells them from fractions or does not accept them."""
    own = replace(mechanism.reading, untouched=True)
    floats = [replace(own, kind=FLOAT, params_as=kind) for kind in (Fraction, float)]
    readings = [own] * mechanism.habits.tells_floats + [*floats, own, replace(floats[-1], axes=own.axes or 1)]
    return first_accepted(partial(attempt_as, reading, mechanism, setting, x) for reading in readings)


def _difference(
    mechanism: UserFunction, setting: Setting, x: Sequence[Fraction], known: Replayed, scale: Fraction
) -> str:
    """How the untouched function departs from the exact run, on the reports times `scale`."""
    x = [report * scale for report in x]
    try:
        exact, run = known if scale == 1 else attempt(mechanism, setting, x)
    except FAILURES:
        return ""
    try:
        if run.close_call or _are_alike(exact, real := _as_written(mechanism, setting, x)[0], x):
            return ""
        instead = "gives " + _shown(real) if _shown(real) != _shown(exact) else "gives other chances or assignments"
    except BadOutput as error:
        instead = str(error)
    except Exception as error:
        instead = f"raises {describe_exception(error)}"
    return f"on the reports {write_profile(x)[:200]} they give {_shown(exact)}, but as written it {instead}"


@unwatched
def compare_with_numpy(mechanism: UserFunction, setting: Setting, x: Sequence[Fraction], known: Replayed) -> None:
    compare = partial(require_only_rounding, mechanism.name, partial(_difference, mechanism, setting, x, known))
    try:
        compare()
    except Undecided:
        if mechanism.habits.tells_floats or mechanism.reading.kind != FRACTION:
            raise
        mechanism.habits.tells_floats = True  # perhaps without asking: an array of fractions has rules of its own
        compare()


def _shown(draws: Sequence[Draw[Fraction]]) -> str:
    return " or ".join(write_profile(each) for each in sorted({draw.locations for draw in draws}))[:200]
