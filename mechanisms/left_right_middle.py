"""A randomized mechanism for one facility, whose ratio for the maximum cost is 3/2."""

from cflp_verify import Lottery, Number, Reports, Setting, mechanism


@mechanism(reports="sorted")
def left_right_middle(x: Reports, setting: Setting) -> Lottery:
    """Left-right-middle: each extreme report with probability 1/4, and their midpoint with 1/2.

    Source: A. D. Procaccia and M. Tennenholtz, "Approximate Mechanism Design without Money", ACM Transactions on
    Economics and Computation 1(4), 2013.

    Example:
        >>> for chance, outcome in left_right_middle([0, 1, 4], Setting(n=3)).outcomes:
        ...     print(chance, outcome)
        1/4 0
        1/4 4
        1/2 2.0
    """
    setting.require(setting.m == 1, "this rule places one facility.")
    return Lottery([(Number(1, 4), x[0]), (Number(1, 4), x[-1]), (Number(1, 2), (x[0] + x[-1]) / 2)])
