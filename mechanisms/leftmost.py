"""The leftmost report, for one facility."""

from cflp_verify import Number, Reports, Setting, mechanism


@mechanism(reports="sorted")
def leftmost(x: Reports, setting: Setting) -> Number:
    """Leftmost: the smallest report.

    Source: A. D. Procaccia and M. Tennenholtz, "Approximate Mechanism Design without Money", ACM Transactions on
    Economics and Computation 1(4), 2013.

    Example:
        >>> leftmost([4, 0, 1], Setting(n=3))
        0
    """
    setting.require(setting.m == 1, "this rule places one facility.")
    return x[0]
