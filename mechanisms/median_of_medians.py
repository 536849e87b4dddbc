"""A mechanism for one facility and agents who vote in districts."""

from cflp_verify import Number, Reports, Setting, mechanism

from .groups import in_groups, lower_median


@mechanism
def median_of_medians(x: Reports, setting: Setting, districts: int = 1) -> Number:
    """Median of medians: the lower median of the lower medians of equal districts.

    Source: a reconstruction of a rule of Filos-Ratsikas and Voudouris (2021).

    Args:
        districts: The number of districts, which must divide n. They take the agents in order. The default is 1.

    Example:
        >>> median_of_medians([0, 1, 9, 2, 3, 9], Setting(n=6), districts=2)
        1
    """
    setting.require(setting.m == 1, "this rule places one facility.")
    setting.require(districts >= 1 and setting.n % districts == 0, "the districts must be of one size.")
    return lower_median([lower_median(each) for each in in_groups(x, setting, [setting.n // districts] * districts)])
