"""A randomized mechanism for one facility and the sum of squared distances."""

from cflp_verify import Lottery, Number, Reports, Setting, mechanism


@mechanism(reports="sorted")
def mean_or_dictator(x: Reports, setting: Setting) -> Lottery:
    """Mean or dictator: the mean with probability 1/2, and otherwise a uniformly drawn report.

    Source: a reconstruction of a rule of Feldman and Wilf (2013).

    Example:
        >>> for chance, outcome in mean_or_dictator([0, 4], Setting(n=2)).outcomes:
        ...     print(chance, outcome)
        1/2 2
        1/4 0
        1/4 4
    """
    setting.require(setting.m == 1, "this rule places one facility.")
    mean = sum(x, Number(0)) / setting.n
    return Lottery([(Number(1, 2), mean), *((Number(1, 2 * setting.n), report) for report in x)])
