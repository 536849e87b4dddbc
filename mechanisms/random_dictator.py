"""The random dictatorship, for one facility."""

from cflp_verify import Lottery, Number, Reports, Setting, mechanism


@mechanism
def random_dictator(x: Reports, setting: Setting) -> Lottery:
    """Random dictator: the report of an agent drawn uniformly.

    Source: N. Alon, M. Feldman, A. D. Procaccia and M. Tennenholtz, "Strategyproof Approximation Mechanisms for
    Location on Networks", arXiv:0907.2049, 2009.

    Example:
        >>> for chance, outcome in random_dictator([4, 0], Setting(n=2)).outcomes:
        ...     print(chance, outcome)
        1/2 4
        1/2 0
    """
    setting.require(setting.m == 1, "this rule places one facility.")
    return Lottery([(Number(1, setting.n), report) for report in x])
