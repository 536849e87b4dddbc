"""The Extended InnerGap mechanism (EIG), exactly as its paper defines it."""

from cflp_verify import Number, Reports, Setting, mechanism

from .two_facilities import by_capacity, require_abundant


@mechanism(reports="sorted", assign="nearest")
def eig_as_printed(x: Reports, setting: Setting) -> list[Number]:
    """Extended InnerGap, as printed: it can overfill a facility when reports tie.

    It needs two facilities, each with a capacity from ⌊n/2⌋ to n − 1. With c the larger capacity, the locations are the
    reports of ranks n − c and c + 1. The interval between them is halved, and the larger facility goes to the half that
    holds more reports, or to the left at a tie. Each agent is assigned to the facility nearest its report. In the
    example, three agents are nearest to the facility at 1, which has room for two. `eig` mends this.

    Source: G. Auricchio, Z. Wang and J. Zhang, "Facility Location Problems with Capacity Constraints: Two Facilities
    and Beyond", IJCAI 2024, Mechanism 3.

    Example:
        >>> eig_as_printed([0, 0, 1, 1, 2], Setting(capacities=(3, 2)))
        [0, 1]
    """
    require_abundant(setting, "EIG")
    n, c = setting.n, max(setting.capacities)
    left, right = x[n - c - 1], x[c]
    middle = (left + right) / 2
    n1 = sum(left <= report <= middle for report in x)
    n2 = sum(middle < report <= right for report in x)
    return by_capacity(setting, left, right) if n1 >= n2 else by_capacity(setting, right, left)
