"""The one rule for rounding. It serves locations, agents' values, probabilities and the tests inside a function.

Two numbers that rounding may have changed count as equal when they differ by at most a millionth of the largest
number involved, or of 1 if that is larger.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction

RELATIVE_MARGIN = Fraction(1, 10**6)
Chance = tuple[Sequence[Fraction], Fraction]  # the numbers of one outcome, and its probability


def margin(*involved: Fraction | int) -> Fraction:
    """Return the difference up to which numbers of these sizes count as equal."""
    return RELATIVE_MARGIN * max(1, max(involved, default=0), -min(involved, default=0))


def are_close(one: Fraction | int, other: Fraction | int) -> bool:
    return abs(Fraction(one - other)) <= margin(one, other)


def same_distribution(one: Iterable[Chance], other: Iterable[Chance], noise: Fraction) -> bool:
    """Return whether two lotteries give each outcome the same probability.

    `noise` is the margin for positions, or 0 if they are exact.
    """

    def is_same(row: Sequence[Fraction], seen: Sequence[Fraction]) -> bool:
        pairs = zip(row, seen, strict=False)
        return len(row) == len(seen) and all(abs(a - b) <= noise or are_close(a, b) for a, b in pairs)

    excess: dict[tuple[Fraction, ...], Fraction] = {}
    for sign, lottery in ((1, one), (-1, other)):
        for numbers, probability in lottery:
            row = tuple(numbers)
            if noise and row not in excess:
                row = next((seen for seen in excess if is_same(row, seen)), row)
            excess[row] = excess.get(row, 0) + sign * probability
    return all(abs(each) <= (margin() if noise else 0) for each in excess.values())
