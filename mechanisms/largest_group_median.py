"""A mechanism for one facility and agents who belong to groups."""

from collections.abc import Sequence

from cflp_verify import Number, Reports, Setting, mechanism

from .groups import in_groups, lower_median


@mechanism
def largest_group_median(x: Reports, setting: Setting, groups: Sequence[int] | int = ()) -> Number:
    """Largest group's median: the lower median report of the first of the largest groups.

    Source: a reconstruction of a rule of Zhou, Li and Chan (2022).

    Args:
        groups: The sizes of the groups, which take the agents in order. By default all agents form one group.

    Example:
        >>> largest_group_median([0, 1, 5, 6, 9], Setting(n=5), groups=[2, 3])
        6
    """
    setting.require(setting.m == 1, "this rule places one facility.")
    return lower_median(max(in_groups(x, setting, groups), key=len))
