"""The dictatorship, for one facility."""

from cflp_verify import Number, Reports, Setting, mechanism


@mechanism
def dictator(x: Reports, setting: Setting) -> Number:
    """Dictator: the report of agent 0.

    Source: J. Schummer and R. V. Vohra, "Strategy-Proof Location on a Network", Journal of Economic Theory 104(2),
    2002.

    Example:
        >>> dictator([4, 0, 1], Setting(n=3))
        4
    """
    setting.require(setting.m == 1, "this rule places one facility.")
    return x[0]
