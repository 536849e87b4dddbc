"""A supremum that is not linear. No cell has a top to climb to, so values are guessed and then checked."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from ...encoding.symbolic_setting import SymbolicSetting
from ...model.errors import Undecided
from ...model.numbers import Ratio
from ...symbolic.terms import Formula
from .exact import Supremum
from .scenario import Scenario

_GUESSES = 24


def _simplest(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator from `low` to `high`."""
    if (whole := math.ceil(low)) <= high:
        return Fraction(whole)
    return whole - 1 + 1 / _simplest(1 / (high - whole + 1), 1 / (low - whole + 1))


def _somewhere(
    setting: SymbolicSetting,
    scenarios: Sequence[Scenario],
    purpose: str,
    value: Ratio,
    test: Callable[[Scenario], list[Formula]],
) -> Supremum | None:
    points = ((each, setting.solve(f"the ratio {purpose} {value}", test(each))) for each in scenarios)
    return next((Supremum(value, each, point) for each, point in points if point), None)


def exceeding(setting: SymbolicSetting, scenarios: Sequence[Scenario], value: Fraction) -> Supremum | None:
    return _somewhere(setting, scenarios, "exceeds", value, lambda each: each.exceeds(value))


def _reaching(setting: SymbolicSetting, scenarios: Sequence[Scenario], value: Ratio) -> Supremum | None:
    return _somewhere(setting, scenarios, "reaches", value, lambda each: each.reaches(value))


def curved_summit(
    setting: SymbolicSetting,
    scenarios: Sequence[Scenario],
    start: Fraction,
    measure: Callable[[Supremum], Ratio],
    first_guess: Ratio | None,
) -> Supremum | None:
    """None if it is no more than `start`. Only a supremum that is rational and attained can be found."""
    low, high = start, None
    guess = first_guess if isinstance(first_guess, Fraction) and first_guess >= low else None
    for _ in range(_GUESSES):
        guess = _simplest(low, 2 * abs(low) if high is None else (low + high) / 2) if guess is None else guess
        if worse := exceeding(setting, scenarios, guess):
            if not isinstance(measured := measure(worse), Fraction):
                return Supremum(measured, worse.scenario, worse.point)
            if measured <= guess:
                raise Undecided("the solver's worst case does not replay")
            low = measured
        elif guess == start:
            return None
        elif reaching := _reaching(setting, scenarios, guess):
            return reaching
        else:
            high = guess
        guess = None
    if high is None and (unbounded := _reaching(setting, scenarios, math.inf)):
        return unbounded
    interval = f"at least {float(low):.6g}" + ("" if high is None else f" and at most {high}")
    raise Undecided(f"the value is {interval}, but may be irrational or not attained; claim a bound with --at-most")
