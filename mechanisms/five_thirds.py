"""A randomized mechanism for two facilities, whose ratio for the maximum cost is 5/3."""

from cflp_verify import Lottery, Number, Reports, Setting, mechanism


@mechanism(reports="sorted")
def five_thirds(x: Reports, setting: Setting) -> Lottery:
    """Five thirds: a lottery that moves two facilities inward from the extreme reports.

    The midpoint of the extremes splits the reports into two halves, and a report at the midpoint is in both. Let w be
    the greater of the two halves' widths. Both facilities move inward by 0 with probability 1/2, by w with probability
    1/6, and by w/2 with probability 1/3.

    Source: a reconstruction of a rule of Procaccia and Tennenholtz (2013).

    Example:
        >>> for chance, outcome in five_thirds([0.0, 2.0, 10.0], Setting(n=3, m=2)).outcomes:
        ...     print(chance, outcome)
        1/2 [0.0, 10.0]
        1/6 [2.0, 8.0]
        1/3 [1.0, 9.0]
    """
    setting.require(setting.m == 2, "this rule places two facilities.")
    low, high = x[0], x[-1]
    middle = (low + high) / 2
    width = max(max(v for v in x if v <= middle) - low, high - min(v for v in x if v >= middle))
    steps = [(Number(1, 2), Number(0)), (Number(1, 6), width), (Number(1, 3), width / 2)]
    return Lottery([(chance, [low + step, high - step]) for chance, step in steps])
