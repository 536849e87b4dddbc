"""Measuring an outcome against the optimum, as a ratio or as an additive error."""

import math
from dataclasses import dataclass
from fractions import Fraction

from .errors import InputError
from .numbers import Ratio
from .outcome import Allocation


class NoScore(InputError):
    """The error that there is nothing to compare with: the optimum does not exist, or a ratio has no meaning."""


@dataclass(frozen=True)
class Score:
    """The value of an objective on one outcome, together with the optimum on the same profile.

    `rival` is an outcome that attains the optimum. A difference within `noise` may be due to rounding.
    """

    value: Fraction
    optimum: Fraction
    rival: Allocation | None = None
    maximise: bool = False
    additive: bool = False
    noise: Fraction = Fraction(0)

    @property
    def is_measurable(self) -> bool:
        return self.additive or min(self.value, self.optimum) >= 0

    def measure(self, allowance: Fraction = Fraction(0)) -> Ratio:
        """Return the ratio or the additive error, as if the value were better by `allowance`."""
        value = self.value + (allowance if self.maximise else -allowance)
        larger, smaller = (self.optimum, value) if self.maximise else (value, self.optimum)
        if self.additive:
            return larger - smaller
        if not self.is_measurable:
            raise NoScore(
                f"the value is {self.value} and the optimum {self.optimum}, and a ratio has no meaning below 0; "
                "use --additive, or narrow the domain"
            )
        if smaller > 0:
            return larger / smaller
        return math.inf if larger > 0 else Fraction(1)  # 0/0 counts as 1

    @property
    def measure_ignoring_noise(self) -> Ratio:
        """The measure, where a value within rounding noise of the optimum counts as the optimum."""
        gap = self.optimum - self.value if self.maximise else self.value - self.optimum
        return self.measure(gap if abs(gap) <= self.noise else Fraction(0))
