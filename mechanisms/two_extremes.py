"""The two extreme reports, for two facilities."""

from cflp_verify import Number, Reports, Setting, mechanism


@mechanism(reports="sorted")
def two_extremes(x: Reports, setting: Setting) -> list[Number]:
    """Two extremes: the smallest and the largest report.

    Source: A. D. Procaccia and M. Tennenholtz, "Approximate Mechanism Design without Money", ACM Transactions on
    Economics and Computation 1(4), 2013.

    Example:
        >>> two_extremes([0, 1, 4], Setting(n=3, m=2))
        [0, 4]
    """
    setting.require(setting.m == 2, "this rule places two facilities.")
    return [x[0], x[-1]]
