"""Turns sampling into a lottery, by running the function once for each combination of results of its draws."""

from __future__ import annotations

import math
import operator
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NoReturn, TypeVar

from ...model import limits
from ...model.errors import Undecided
from ...model.user_code import user_line
from ...symbolic.paths import stop
from ..numbers.exact import ExactNumber
from ..numbers.number_types import FLOAT, Types, result_types
from ..numbers.opaque import TracedNumber, types_of
from ..numbers.positions import Position, as_exact_number
from ..numbers.symbolic import SymbolicReal, is_negative, simplified
from ..runs import current, impure, retrace
from .ordering import greatest, least, total

Value = TypeVar("Value")


class _DrawSequence:
    """The results of the random draws in one call, and their probability.

    `script` holds, for each draw, the option that is taken and how many options there are.
    """

    def __init__(self, script: list[list[int]]) -> None:
        self.script, self.position = script, 0
        self.factors: list[Any] = []
        self.uniforms: list[list[Any]] = []  # the interval to which each uniform draw is narrowed

    def pick(self, options: int) -> int:
        """Return the option that the script gives for the next draw. A new draw takes its first option."""
        if self.position == len(self.script):
            if self.position == limits.DRAWS_PER_RUN:
                stop(Undecided(f"it can draw more than {limits.DRAWS_PER_RUN} times; draw once, from what is allowed"))
            self.script.append([0, options])
        self.position += 1
        return self.script[self.position - 1][0]

    @property
    def probability(self) -> Any:
        product: Any = Fraction(1)
        for factor in (*self.factors, *(high - low for low, high in self.uniforms)):
            product = product * factor
        return product


def enumerate_draws(call: Callable[[], Value]) -> Iterator[tuple[Any, Value]]:
    """Yield the probability and the return value of `call`, for each sequence of results of its draws."""
    script: list[list[int]] = []
    for _ in range(limits.RANDOM_OUTCOMES):
        current().draw_sequence = sequence = _DrawSequence(script)
        value = call()
        yield sequence.probability, value
        while script and script[-1][0] + 1 == script[-1][1]:
            script.pop()
        if not script:
            return
        script[-1][0] += 1
    stop(Undecided(f"its random draws can fall in more than {limits.RANDOM_OUTCOMES:,} ways"))


def other_randomness(what: str) -> NoReturn:
    """End the run because it uses random numbers in a way that cannot be enumerated."""
    place = user_line(sys._getframe())
    cause = f"it uses random numbers ({what})"
    impure(f"{cause} at {place}" if place else cause)


def _current_sequence() -> _DrawSequence:
    run = current()
    if run.draw_sequence is None:
        other_randomness("where no lottery can be returned")
    run.observed.draws = True
    if cached := run.observed.cached:
        codes = (frame.f_code for frame, _ in traceback.walk_stack(sys._getframe()))
        if any((code.co_filename, code.co_qualname) in cached for code in codes):
            other_randomness("kept in a cache")
    sequence: _DrawSequence = run.draw_sequence
    return sequence


def as_number(value: Any) -> Any:
    """Return an operand or a weight of a draw as an exact number, and end the run if it is none."""
    return other_randomness("beside no number") if (number := as_exact_number(value)) is None else number


def uniform_index(count: int) -> int:
    """Draw an index below `count`, each with the same probability."""
    if count < 1:
        raise IndexError("cannot choose from an empty sequence")
    sequence = _current_sequence()
    sequence.factors.append(Fraction(1, count))
    return sequence.pick(count)


def weighted_index(weights: Sequence[Any], must_sum_to_one: bool = False) -> int:
    """Draw an index with a probability in proportion to its weight."""
    if any(isinstance(weight, float) and not math.isfinite(weight) for weight in weights):
        raise ValueError("the weights must be finite")
    weights = list(map(as_number, weights))
    if any(is_negative(weight) for weight in weights) or (weight_sum := simplified(total(weights))) == 0:
        raise ValueError("the weights must be at least 0, and not all 0")
    if must_sum_to_one and abs(weight_sum - 1) > Fraction(1, 10**8):
        raise ValueError("probabilities do not sum to 1")
    # A trace follows a weight that may be 0 without branching on it; that outcome then has probability 0.
    possible = [i for i, weight in enumerate(weights) if (current().tracing and isinstance(weight, Position)) or weight]
    sequence = _current_sequence()
    index = possible[sequence.pick(len(possible))]
    sequence.factors.append(weights[index] / weight_sum)
    return index


def _comparison(relation: Callable[[Any, Any], Any]) -> Callable[[_UniformDraw, Any], Any]:
    """Return the method for a comparison of a uniform draw, which splits the draw's interval and picks one part."""
    below = bool(relation(0, 1))

    def method(self: _UniformDraw, other: Any) -> Any:
        if current().unordered_depth:  # this narrows the draw, and a filter's shortcut allows no effects
            retrace()
        kind = SymbolicReal if current().tracing else ExactNumber
        return kind.truth(holds(self, other), self._types(), types_of(other))

    def holds(self: _UniformDraw, other: Any) -> bool:
        if isinstance(other, float) and not math.isfinite(other):
            return bool(other > 0 if below else other < 0)
        scale, offset = self._scale, self._offset - as_number(other)
        if scale == 0:
            return bool(relation(offset, 0))
        low, high = self._interval
        cut = greatest(low, least(-offset / scale, high))
        under = cut == high or (cut != low and _current_sequence().pick(2) == 0)
        self._interval[:] = (low, cut) if under else (cut, high)
        return bool(under == (scale > 0)) == below

    return method


class _UniformDraw(TracedNumber):
    """The number scale·u + offset, for a uniform draw u from [0, 1]. It can be shifted, scaled and compared only."""

    def __init__(self, interval: list[Any], scale: Any, offset: Any, types: Types = FLOAT) -> None:
        self._interval, self._scale, self._offset, self._float_types = interval, scale, offset, types

    def _types(self) -> Types:
        return self._float_types

    def _with(self, operand: Any, scale: Any, offset: Any) -> _UniformDraw:
        return _UniformDraw(self._interval, scale, offset, result_types(operator.add, self._types(), types_of(operand)))

    def __add__(self, other: Any) -> Any:
        return self._with(other, self._scale, self._offset + as_number(other))

    def __mul__(self, other: Any) -> Any:
        return self._with(other, self._scale * as_number(other), self._offset * as_number(other))

    def __sub__(self, other: Any) -> Any:
        return self._with(other, self._scale, self._offset - as_number(other))

    def __rsub__(self, other: Any) -> Any:
        return self * -1 + other

    def __truediv__(self, other: Any) -> Any:
        if (divisor := as_number(other)) == 0 and current().observed.numpy:
            other_randomness("divided by a zero that may be numpy's")
        return self._with(other, self._scale / divisor, self._offset / divisor)

    def _as_a_number(self, *_: Any, **__: Any) -> NoReturn:
        other_randomness("a uniform draw that is not only compared")

    __radd__, __rmul__ = __add__, __mul__
    __lt__, __le__, __gt__, __ge__ = map(_comparison, (operator.lt, operator.le, operator.gt, operator.ge))
    __eq__ = __hash__ = __bool__ = __float__ = __int__ = __index__ = __round__ = __floor__ = __ceil__ = _as_a_number
    __abs__ = __neg__ = __pow__ = __rtruediv__ = __floordiv__ = __mod__ = __iter__ = __getattr__ = _as_a_number
    __repr__ = __format__ = __array__ = _as_a_number


def uniform(low: Any = 0, high: Any = 1, size: None = None) -> Any:
    """Draw a uniform number between `low` and `high`. Only its comparisons split the lottery."""
    if size is not None:
        other_randomness("several uniform draws at once")
    current().observed.draws_uniformly = True
    _current_sequence().uniforms.append(interval := [Fraction(0), Fraction(1)])
    return _UniformDraw(interval, as_number(high) - as_number(low), as_number(low))
