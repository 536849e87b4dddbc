"""Writing weighted sums, and comparisons of them with 0, as people write them."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from ..symbolic.terms import Rational
from .expressions import MIRRORED, PrintedExpression, call, compare, make, number, scaled
from .vocabulary import Vocabulary

Addend = tuple[Rational, PrintedExpression]


class Sum(NamedTuple):
    """A constant plus a weighted sum of expressions, before it is written."""

    addends: Sequence[Addend]
    constant: Rational = 0

    def times(self, factor: Rational) -> "Sum":
        return Sum([(weight * factor, each) for weight, each in self.addends], self.constant * factor)

    @property
    def is_negative(self) -> bool:
        """Whether it would be written with nothing but minus signs."""
        weights = [weight for weight, _ in self.addends] + ([self.constant] if self.constant else [])
        return bool(weights) and max(weights) < 0

    def factored(self) -> tuple[Fraction, "Sum"]:
        """Return a factor and the rest, whose numbers are whole and have no common divisor."""
        numbers = [self.constant, *(weight for weight, _ in self.addends)]
        tops, bottoms = [each.numerator for each in numbers], [each.denominator for each in numbers]
        factor = Fraction(math.gcd(*tops) or 1, math.lcm(*bottoms)) * (-1 if self.is_negative else 1)
        return factor, self.times(1 / factor)


def written(total: Sum, vocabulary: Vocabulary) -> PrintedExpression:
    """Return the sum as an expression. Addends whose weights have one size share it, as in (a - b) / 2."""
    addends, constant = _with_slices(total.addends, vocabulary), total.constant
    by_size: dict[Rational, list[Addend]] = {}
    for weight, each in addends:
        by_size.setdefault(max(weight, -weight), []).append((1 if weight > 0 else -1, each))
    signed = by_size.pop(1, [])
    for size, group in by_size.items():
        if len(group) == len(addends) and size.denominator != 1 and abs(constant) == size:
            group, constant = [*group, (1 if constant > 0 else -1, number(1))], 0
        sign = max(sign for sign, _ in group)
        signed.append((sign, scaled(size, _added([(own * sign, each) for own, each in group]))))
    if not signed:
        return number(constant)
    if constant:
        signed.append((1 if constant > 0 else -1, number(max(constant, -constant))))
    return _added(signed)


def _added(signed: Sequence[Addend]) -> PrintedExpression:
    """Join signed addends into one sum. Something positive comes first, and otherwise a constant comes last."""
    ordered = sorted(signed, key=lambda addend: (addend[1].op == "number", addend[0] < 0))
    first = next((index for index, (sign, _) in enumerate(ordered) if sign > 0), 0)
    signs, parts = zip(ordered.pop(first), *ordered, strict=True)
    return parts[0] if signs == (1,) else make("sum", parts, signs)


def _with_slices(addends: Sequence[Addend], vocabulary: Vocabulary) -> list[Addend]:
    """Return the addends with each run of one list's entries, of equal weight, written as `sum` of a slice."""
    ordered = sorted(addends, key=lambda addend: addend[1].key)
    return [
        (weight, call("sum", each.parts[0]) if each.op == "star" else each)
        for weight, group in groupby(ordered, key=lambda addend: addend[0])
        for each in vocabulary.gathered([each for _, each in group])
    ]


def compared_with_zero(total: Sum, relation: str, vocabulary: Vocabulary) -> PrintedExpression:
    """Return "total `relation` 0" as a comparison of two sides with positive weights.

    A sum and its negative get the same two sides, so that <= and >= can be seen to make ==.
    """
    if _awkwardness(total.times(-1)) < _awkwardness(total):
        total, relation = total.times(-1), MIRRORED[relation]
    if len(sizes := {abs(Fraction(weight)) for weight, _ in total.addends}) == 1:
        total = total.times(1 / sizes.pop())
    left = Sum([(weight, each) for weight, each in total.addends if weight > 0])
    right = Sum([(-weight, each) for weight, each in total.addends if weight < 0], -total.constant)
    return compare(written(left, vocabulary), relation, written(right, vocabulary))


def _awkwardness(total: Sum) -> tuple[object, ...]:
    """Rate putting the positive addends on the left: that side should be short, and the other add its constant."""
    left = [each for weight, each in total.addends if weight > 0]
    return not left, len(left), total.constant > 0, sorted(each.key for each in left)
