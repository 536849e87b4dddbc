"""The median report, for one facility."""

from cflp_verify import Number, Reports, Setting, mechanism


@mechanism(reports="sorted")
def median(x: Reports, setting: Setting) -> Number:
    """Median: the middle report or, for an even number of agents, the lower of the two middle ones.

    Source: H. Moulin, "On Strategy-Proofness and Single Peakedness", Public Choice 35(4), 1980.

    Example:
        >>> median([0, 1, 5, 9], Setting(n=4))
        1
    """
    setting.require(setting.m == 1, "this rule places one facility.")
    return x[(setting.n - 1) // 2]
