"""The optimum for the maximum cost, with one facility."""

from cflp_verify import Number, Reports, Setting, mechanism


@mechanism(reports="sorted")
def midpoint(x: Reports, setting: Setting) -> Number:
    """Midpoint: halfway between the extreme reports. It minimises the maximum cost.

    It is not truthful.

    Source: A. D. Procaccia and M. Tennenholtz, "Approximate Mechanism Design without Money", ACM Transactions on
    Economics and Computation 1(4), 2013.

    Example:
        >>> midpoint([0, 1, 4], Setting(n=3))
        2.0
    """
    setting.require(setting.m == 1, "this rule places one facility.")
    return (x[0] + x[-1]) / 2
