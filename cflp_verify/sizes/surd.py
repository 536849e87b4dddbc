"""Comparing square roots exactly, by squaring, in conditions such as `n >= c + sqrt(c)`."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import total_ordering
from typing import Any

from ..model.errors import InputError


def square_root(value: Any) -> Any:
    """Return the root as a fraction if it is one, and else as a `Surd`."""
    if value < 0:
        raise InputError("the square root of a negative number")
    if isinstance(value, Fraction):
        root = Fraction(math.isqrt(value.numerator), math.isqrt(value.denominator))
        if root * root == value:
            return root
    return Surd(Fraction(0), Fraction(1), value)


def _sign(value: Any) -> int:
    if value > 0:
        return 1
    return -1 if value < 0 else 0


@total_ordering
@dataclass(frozen=True, eq=False)
class Surd:
    """The number plain + weight·√radicand."""

    plain: Any
    weight: Any
    radicand: Any

    def __add__(self, other: Any) -> Any:
        return NotImplemented if isinstance(other, Surd) else Surd(self.plain + other, self.weight, self.radicand)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, Surd):
            return NotImplemented
        return Surd(self.plain * other, self.weight * other, self.radicand)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Any) -> Any:
        return self + other * -1

    def __rsub__(self, other: Any) -> Any:
        return self * -1 + other

    def __truediv__(self, other: Any) -> Any:
        return self * (1 / other)

    def _compare(self, other: Any) -> int:
        """Return the sign of `self - other`."""
        plain = (self - other).plain
        plain_sign, root_sign = _sign(plain), _sign(self.weight) * _sign(self.radicand)
        if plain_sign * root_sign >= 0:
            return plain_sign or root_sign
        # The two parts have opposite signs, so the one with the larger square decides.
        return plain_sign * _sign(plain * plain - self.weight * self.weight * self.radicand)

    def __eq__(self, other: object) -> bool:
        return self._compare(other) == 0

    def __lt__(self, other: Any) -> bool:
        return self._compare(other) < 0
