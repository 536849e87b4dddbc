"""A randomized mechanism for two facilities, whose ratio for the social cost is at most 4."""

from cflp_verify import Lottery, Number, Reports, Setting, mechanism


@mechanism(reports="sorted")
def proportional(x: Reports, setting: Setting) -> Lottery:
    """Proportional: a uniformly drawn report, then another drawn in proportion to its distance.

    Source: a reconstruction of a rule of Lu, Sun, Wang and Zhu (2010).

    Example:
        >>> lottery = proportional([Number(0), Number(1), Number(3)], Setting(n=3, m=2))
        >>> sum(chance for chance, locations in lottery.outcomes if locations == [0, 3])  # 1/3 · 3/(1 + 3)
        Fraction(1, 4)
    """
    setting.require(setting.m == 2, "this rule places two facilities.")
    if x[0] == x[-1]:
        return Lottery([(1, [x[0], x[0]])])
    outcomes = []
    for first in x:
        total_distance = sum((abs(first - second) for second in x), Number(0))
        outcomes += [(abs(first - second) / total_distance / setting.n, [first, second]) for second in x]
    return Lottery(outcomes)
