"""Evaluating formulas at symbolic sizes, as one polynomial over another. Comparisons branch, as in a trace."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..model.errors import Undecided
from ..symbolic import terms
from ..symbolic.paths import decide
from ..symbolic.terms import Formula, Term

ONE = terms.term(1)
# Positive, and smaller than any number that the sizes can give: the variable of a limit.
VANISHING = terms.real("_vanishing")


def leading(value: Term) -> tuple[int, Term]:
    """Return the lowest power of `VANISHING` whose coefficient is not 0 at these sizes, and that coefficient.

    For every small enough value of `VANISHING`, the polynomial has the sign of that coefficient.
    """
    parts: dict[int, list[Term]] = {0: [terms.term(value.constant)]}
    for atom, weight in value.parts:
        others = [terms.term(factor) for factor in terms.factors(atom) if factor is not VANISHING.atom]
        parts.setdefault(len(terms.factors(atom)) - len(others), []).append(math.prod(others, start=ONE) * weight)
    *lower, highest = ((power, terms.total(parts[power])) for power in sorted(parts))
    for power, coefficient in lower:
        if not decide(coefficient.equals(0)):
            return power, coefficient
    return highest


def _has_sign(relation: Callable[[Term, int], Formula], value: Term) -> bool:
    return decide(relation(leading(value)[1], 0))


def _binary(method: Callable[[Quotient, Quotient], Any], reflected: bool = False) -> Callable[[Quotient, Any], Any]:
    """Return the method as an operator that also takes ints and fractions, with its operands swapped if `reflected`."""

    def coercing(self: Quotient, other: Any) -> Any:
        if not isinstance(other, Quotient | int | Fraction):
            return NotImplemented
        return method(Quotient.of(other), self) if reflected else method(self, Quotient.of(other))

    return coercing


def _relation(relation: Callable[[Term, int], Formula]) -> Callable[[Quotient, Any], Any]:
    """Return a comparison operator. Both denominators are positive, so multiplying by them keeps the order."""
    return _binary(lambda a, b: _has_sign(relation, a.top * b.bottom - b.top * a.bottom))


@dataclass(frozen=True, eq=False)
class Quotient:
    """A rational function of the symbolic sizes, whose denominator `bottom` is positive on the current path."""

    top: Term
    bottom: Term = ONE

    @staticmethod
    def of(value: Any) -> Quotient:
        if not isinstance(value, Quotient | Term | int | Fraction):
            raise Undecided("for all sizes at once, a value must be a finite rational function of the sizes")
        return value if isinstance(value, Quotient) else Quotient(terms.term(value))

    def _add(self, other: Quotient) -> Quotient:
        if self.bottom is other.bottom:
            return Quotient(self.top + other.top, self.bottom)
        return Quotient(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def _subtract(self, other: Quotient) -> Quotient:
        return self._add(-other)

    def _multiply(self, other: Quotient) -> Quotient:
        return Quotient(self.top * other.top, self.bottom * other.bottom)

    def _divide(self, other: Quotient) -> Quotient:
        if other == 0:
            raise ZeroDivisionError
        if other.top.is_constant:
            return self._multiply(Quotient(other.bottom * (1 / Fraction(other.top.constant))))
        sign = 1 if other > 0 else -1
        return self._multiply(Quotient(other.bottom * sign, other.top * sign))

    def _floor_divide(self, other: Quotient) -> Quotient:
        return self._divide(other).__floor__()

    def _remainder(self, other: Quotient) -> Quotient:
        return self._subtract(self._floor_divide(other)._multiply(other))

    def limit(self) -> Quotient | float:
        """Return the limit as `VANISHING` falls to 0. The only floats that it returns are the infinities."""
        (above, top), (below, bottom) = leading(self.top), leading(self.bottom)
        if above > below or decide(top.equals(0)):
            return Quotient.of(0)
        if above < below:
            return math.inf if decide(top > 0) else -math.inf
        return Quotient(top) / Quotient(bottom)  # type: ignore[no-any-return]

    def __neg__(self) -> Quotient:
        return Quotient(-self.top, self.bottom)

    def __abs__(self) -> Quotient:
        return self if self >= 0 else -self

    def __floor__(self) -> Quotient:
        if self.bottom is not ONE or not all(atom.integer for atom in self.top.children):
            raise Undecided("for all sizes at once, floor, ceil, // and % need sizes over a constant divisor")
        return Quotient(terms.floor(self.top))

    def __ceil__(self) -> Quotient:
        return -(-self).__floor__()

    __add__ = __radd__ = _binary(_add)
    __mul__ = __rmul__ = _binary(_multiply)
    __sub__, __rsub__ = _binary(_subtract), _binary(_subtract, True)
    __truediv__, __rtruediv__ = _binary(_divide), _binary(_divide, True)
    __floordiv__, __rfloordiv__ = _binary(_floor_divide), _binary(_floor_divide, True)
    __mod__, __rmod__ = _binary(_remainder), _binary(_remainder, True)
    __lt__, __le__ = _relation(operator.lt), _relation(operator.le)
    __gt__, __ge__ = _relation(operator.gt), _relation(operator.ge)
    __eq__ = _relation(Term.equals)
