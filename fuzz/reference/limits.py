"""Computes exact limits, by evaluating a formula on rational functions of a variable t that tends to infinity.

Two such functions compare as they do for all large t. So the formula takes the branches that it takes in the limit,
whichever coefficients vanish.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import total_ordering
from itertools import zip_longest
from typing import Any

Polynomial = tuple[Fraction, ...]  # from the constant up, with no leading zero


def _sum(a: Polynomial, b: Polynomial) -> Polynomial:
    total = [x + y for x, y in zip_longest(a, b, fillvalue=Fraction(0))]
    while total and not total[-1]:
        total.pop()
    return tuple(total)


def _product(a: Polynomial, b: Polynomial) -> Polynomial:
    total: Polynomial = ()
    for power, coefficient in enumerate(a):
        total = _sum(total, (Fraction(0),) * power + tuple(coefficient * each for each in b))
    return total


@total_ordering
@dataclass(frozen=True, eq=False)
class RationalFunction:
    """A quotient of polynomials in t, ordered by its values for all large t."""

    numerator: Polynomial
    denominator: Polynomial = (Fraction(1),)

    def __add__(self, other: Any) -> "RationalFunction":
        b = as_rational_function(other)
        numerator = _sum(_product(self.numerator, b.denominator), _product(b.numerator, self.denominator))
        return RationalFunction(numerator, _product(self.denominator, b.denominator))

    def __mul__(self, other: Any) -> "RationalFunction":
        b = as_rational_function(other)
        return RationalFunction(_product(self.numerator, b.numerator), _product(self.denominator, b.denominator))

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Any) -> "RationalFunction":
        return self + as_rational_function(other) * -1

    def __rsub__(self, other: Any) -> "RationalFunction":
        return as_rational_function(other) - self

    def __truediv__(self, other: Any) -> "RationalFunction":
        b = as_rational_function(other)
        if not b.numerator:
            raise ZeroDivisionError
        return self * RationalFunction(b.denominator, b.numerator)

    def __rtruediv__(self, other: Any) -> "RationalFunction":
        return as_rational_function(other) / self

    def __abs__(self) -> "RationalFunction":
        return self * -1 if self < 0 else self

    def __eq__(self, other: object) -> bool:
        return not (self - other).numerator

    def __lt__(self, other: Any) -> bool:
        difference = self - other
        return bool(difference.numerator) and difference.numerator[-1] * difference.denominator[-1] < 0

    def limit(self) -> Fraction | float:
        """Return the limit as t tends to infinity."""
        if len(self.numerator) < len(self.denominator):
            return Fraction(0)
        leading = self.numerator[-1] / self.denominator[-1]
        return leading if len(self.numerator) == len(self.denominator) else math.copysign(math.inf, leading)


def as_rational_function(value: Any) -> RationalFunction:
    if isinstance(value, RationalFunction):
        return value
    return RationalFunction((Fraction(value),) if value else ())


LARGE = RationalFunction((Fraction(0), Fraction(1)))  # t, which tends to infinity
SMALL = 1 / LARGE  # 1/t, which tends to 0 from above
