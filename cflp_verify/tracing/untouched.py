"""Checking a replay of numpy code against numpy itself.

Stand-ins cannot copy every rule that numpy has for its types. So the function also runs untouched, and a difference
that rounding cannot explain leaves the question undecided.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeVar

from ..model.errors import Undecided
from ..model.numbers import Values
from ..model.outcome import Draw
from .positions import Exact

Value = TypeVar("Value")
_SCALES = [1 - Fraction(step, 2**20) for step in range(24)]
_TOLERANCE = 1e-6


def converted(value: Any, convert: Callable[[Fraction], Any]) -> Any:
    """An argument, with `convert` applied to each fraction in it."""
    if type(value) in (list, tuple, Values):
        return type(value)(converted(each, convert) for each in value)
    return (
        convert(Fraction(value._value))
        if type(value) is Exact
        else convert(value)
        if type(value) is Fraction
        else value
    )


def first_accepted(attempts: Iterable[Callable[[], Value]]) -> Value:
    """The result of the first attempt whose types the function accepts."""
    refusals = []
    for attempt in attempts:
        try:
            return attempt()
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


def are_alike(one: Sequence[Draw[Fraction]], other: Sequence[Draw[Fraction]], x: Sequence[Fraction]) -> bool:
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
