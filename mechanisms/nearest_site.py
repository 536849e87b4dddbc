"""A mechanism for one facility that may stand only at given sites."""

from typing import cast

from cflp_verify import Number, Reports, Setting, mechanism


@mechanism(reports="sorted")
def nearest_site(x: Reports, setting: Setting) -> Number:
    """Nearest site: the site nearest the lower median report or, of two such sites, the left one.

    The setting must have sites.

    Source: a reconstruction of a rule of Feldman, Fiat and Golomb (2016).

    Example:
        >>> nearest_site([0, 4, 9], Setting(n=3, sites=(0, 5, 10)))
        Fraction(5, 1)
    """
    setting.require(setting.m == 1 and len(setting.sites) > 0, "this rule places one facility, and needs sites.")
    median, sites = x[(setting.n - 1) // 2], cast(Reports, setting.sites)
    return min(sites, key=lambda site: abs(site - median))
