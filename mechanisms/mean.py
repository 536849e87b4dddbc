"""The mean report, for one facility."""

from cflp_verify import Number, Reports, Setting, mechanism


@mechanism
def mean(x: Reports, setting: Setting) -> Number:
    """Mean: the average report, the usual first example of a rule that can be manipulated.

    Source: H. Moulin, "On Strategy-Proofness and Single Peakedness", Public Choice 35(4), 1980, whose characterisation
    of the truthful rules leaves it out.

    Example:
        >>> mean([0, 1, 4], Setting(n=3))
        Fraction(5, 3)
    """
    setting.require(setting.m == 1, "this rule places one facility.")
    return sum(x, Number(0)) / setting.n
