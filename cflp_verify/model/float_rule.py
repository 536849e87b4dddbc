"""Reading a float as the exact number that its writer meant."""

import math
from fractions import Fraction
from functools import lru_cache

_SHORT_DIGITS = 12


@lru_cache(maxsize=4096)
def intended(value: float) -> Fraction | None:
    """Return the number that the writer meant: 0.1 is 1/10, 1/3 is one third, and 1 - 0.95 is 1/20.

    That is a short decimal, or a fraction with a denominator up to a million that differs only by rounding. For any
    other float, such as √2, it cannot be known, and the result is None.
    """
    printed = repr(float(value))
    if len(printed.partition("e")[0].replace(".", "").strip("-0")) <= _SHORT_DIGITS:
        return Fraction(printed)
    simple = Fraction(value).limit_denominator(10**6)
    # A difference such as 1 - 0.95 carries the rounding error of its larger operand.
    rounding_error = 4 * math.ulp(max(1.0, abs(value)))
    if simple and abs(simple.numerator / simple.denominator - value) <= rounding_error:
        return simple
    return None


def from_float(value: float) -> Fraction:
    """Return the number that was meant or, failing that, the float's own binary value."""
    meant = intended(value)
    return Fraction(value) if meant is None else meant
