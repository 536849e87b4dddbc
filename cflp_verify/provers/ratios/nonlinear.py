"""Finds the supremum of a ratio that is not piecewise linear, by guessing values and checking each with the solver."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from ...encoding.symbolic_setting import SymbolicSetting
from ...model.errors import Undecided
from ...model.numbers import Ratio
from .exact import Supremum, reaching
from .scenario import Scenario

_GUESSES = 24


def exceeding(setting: SymbolicSetting, scenarios: Sequence[Scenario], value: Fraction) -> Supremum | None:
    """Returns a scenario and a point at which the ratio is above the value, or None if there is none."""
    for scenario in scenarios:
        if point := setting.solve(f"the ratio exceeds {value}", scenario.exceeds(value)):
            return Supremum(value, scenario, point)
    return None


def nonlinear_supremum(
    setting: SymbolicSetting,
    scenarios: Sequence[Scenario],
    start: Fraction,
    measure: Callable[[Supremum], Ratio],
    first_guess: Ratio | None,
) -> Supremum | None:
    """Returns the supremum, or None if it is no more than `start`. `measure` replays a point on the function itself.

    A guess is the supremum if no point exceeds it and some point reaches it. So only a supremum that is rational and
    attained can be found.
    """
    low: Fraction = start
    high: Fraction | None = None
    for attempt in range(_GUESSES):
        if attempt == 0 and isinstance(first_guess, Fraction) and first_guess >= low:
            guess = first_guess
        else:
            guess = _next_guess(low, high)
        if worse := exceeding(setting, scenarios, guess):
            measured = measure(worse)
            if not isinstance(measured, Fraction):
                return Supremum(measured, worse.scenario, worse.point)
            if measured <= guess:
                raise Undecided("the solver's worst case does not replay")
            low = measured
        elif guess == start:
            return None
        elif attained := reaching(setting, scenarios, guess):
            return attained
        else:
            high = guess
    if high is None and (infinite := reaching(setting, scenarios, math.inf)):
        return infinite
    interval = f"at least {float(low):.6g}"
    if high is not None:
        interval += f" and at most {high}"
    raise Undecided(f"the value is {interval}, but may be irrational or not attained; claim a bound with --at-most")


def _next_guess(low: Fraction, high: Fraction | None) -> Fraction:
    """Returns the simplest fraction in the lower half of the interval that is known to hold the supremum."""
    if high is None:
        return _simplest_fraction(low, 2 * abs(low))
    return _simplest_fraction(low, (low + high) / 2)


def _simplest_fraction(low: Fraction, high: Fraction) -> Fraction:
    """Returns the fraction with the least denominator from `low` to `high`."""
    if (whole := math.ceil(low)) <= high:
        return Fraction(whole)
    return whole - 1 + 1 / _simplest_fraction(1 / (high - whole + 1), 1 / (low - whole + 1))
