"""The Extended InnerGap mechanism (EIG), mended so that it respects the capacities at ties."""

from cflp_verify import Number, Reports, Setting, mechanism

from .two_facilities import by_capacity, require_abundant


@mechanism(reports="sorted", assign="nearest")
def eig(x: Reports, setting: Setting) -> list[Number]:
    """Extended InnerGap, mended: the reports of ranks n − c and c + 1, for the larger capacity c.

    It needs two facilities, each with a capacity from ⌊n/2⌋ to n − 1. The larger facility takes the left location
    exactly when the report of rank ⌈n/2⌉ is at most the midpoint of the two locations. Each agent is assigned to the
    facility nearest its report.

    Source: G. Auricchio, Z. Wang and J. Zhang, "Facility Location Problems with Capacity Constraints: Two Facilities
    and Beyond", IJCAI 2024, Mechanism 3, with the agents counted by rank. `eig_as_printed` counts them by value.

    Example:
        >>> eig([0, 0, 1, 1, 2], Setting(capacities=(3, 2)))
        [1, 0]
    """
    require_abundant(setting, "EIG")
    n, c = setting.n, max(setting.capacities)
    left, right = x[n - c - 1], x[c]
    if x[(n - 1) // 2] <= (left + right) / 2:
        return by_capacity(setting, left, right)
    return by_capacity(setting, right, left)
