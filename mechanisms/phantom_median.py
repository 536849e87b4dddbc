"""Moulin's generalised median, for one facility."""

from collections.abc import Sequence
from fractions import Fraction

from cflp_verify import Number, Reports, Setting, mechanism, read_numbers


@mechanism(reports="sorted")
def phantom_median(x: Reports, setting: Setting, phantoms: Sequence[Number] | Number | None = None) -> Number:
    """Phantom median: the lower median of the reports together with some fixed points.

    Source: H. Moulin, "On Strategy-Proofness and Single Peakedness", Public Choice 35(4), 1980.

    Args:
        phantoms: The fixed points. By default there are n − 1, which cut the domain into n equal parts, or [0, 1] if
            there is no domain.

    Example:
        >>> phantom_median([0, 0, 1], Setting(n=3, domain=(0, 1)))
        Fraction(1, 3)
    """
    setting.require(setting.m == 1, "this rule places one facility.")
    low, high = setting.domain or (0, 1)
    spread = [low + (high - low) * Fraction(i, setting.n) for i in range(1, setting.n)]
    points = sorted([*x, *(spread if phantoms is None else read_numbers(phantoms))])
    return points[(len(points) - 1) // 2]
