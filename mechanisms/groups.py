"""Splits the agents into groups of consecutive indices."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from cflp_verify import Number, Reports, Setting


def in_groups(entries: Reports, setting: Setting, sizes: Sequence[int] | int) -> list[Reports]:
    """Return the agents' entries, cut into groups of the given sizes. With no sizes, all of them form one group."""
    listed = [sizes] if isinstance(sizes, int) else list(sizes)
    if not listed:
        listed = [setting.n]
    setting.require(
        sum(listed) == setting.n and min(listed) >= 1, "the groups' sizes must be positive and add up to n."
    )
    return [entries[start:end] for start, end in pairwise(accumulate(listed, initial=0))]


def lower_median(reports: Reports) -> Number:
    return sorted(reports)[(len(reports) - 1) // 2]
