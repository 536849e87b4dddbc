"""The percentile mechanisms, for any number of facilities."""

import math
from collections.abc import Sequence
from fractions import Fraction

from cflp_verify import Number, Reports, Setting, mechanism, read_numbers


@mechanism(reports="sorted", assign="free")
def percentile(x: Reports, setting: Setting, p: Sequence[Number] | Number | None = None) -> list[Number]:
    """Percentile: facility j at the report of rank ⌊(n − 1)·p[j]⌋ + 1.

    Each agent uses the facility nearest its true position.

    Source: X. Sui, C. Boutilier and T. Sandholm, "Analysis and Optimization of Multi-Dimensional Percentile
    Mechanisms", IJCAI 2013.

    Args:
        p: A number from 0 to 1 for each facility. By default they are evenly spread: 1/4 and 3/4 for two facilities.

    Example:
        >>> percentile([0, 1, 5, 6, 9], Setting(n=5, m=2))
        [1, 6]
    """
    shares = [Fraction(2 * j + 1, 2 * setting.m) for j in range(setting.m)] if p is None else read_numbers(p)
    setting.require(
        len(shares) == setting.m and all(0 <= share <= 1 for share in shares),
        "the percentile rule needs one p from 0 to 1 for each facility, as in --param p=1/4,3/4.",
    )
    return [x[math.floor((setting.n - 1) * share)] for share in shares]
