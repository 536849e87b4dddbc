"""A mechanism for one obnoxious facility, from which agents want to be far."""

from cflp_verify import Number, Reports, Setting, mechanism


@mechanism(reports="sorted")
def far_end(x: Reports, setting: Setting) -> Number:
    """Far end: for an obnoxious facility, the end of the domain away from the half with more reports.

    A report at the middle counts for the left half, and if the halves tie, the facility goes to the right end. With no
    domain, the ends are 0 and 1.

    Source: a reconstruction of a rule of Cheng, Yu and Zhang (2011).

    Example:
        >>> far_end([1, 2, 9], Setting(n=3, domain=(0, 10)))
        Fraction(10, 1)
    """
    setting.require(setting.m == 1, "this rule places one facility.")
    low, high = setting.domain or (Number(0), Number(1))
    return high if 2 * x[(setting.n - 1) // 2] <= low + high else low
