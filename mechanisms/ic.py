"""The InnerChoice mechanism (IC)."""

from cflp_verify import Number, Reports, Setting, mechanism

from .two_facilities import by_capacity


@mechanism(reports="sorted", assign="nearest")
def ic(x: Reports, setting: Setting) -> list[Number]:
    """InnerChoice: the median report's two neighbours, with the larger facility at the closer one.

    It needs n = 2k + 1 agents, and two facilities of capacities k + 1 and k. If the neighbours are equally close, the
    larger facility goes to the left one. Each agent is assigned to the facility nearest its report.

    Source: T. Walsh, "Strategy Proof Mechanisms for Facility Location with Capacity Limits", IJCAI 2022, as restated by
    Auricchio, Wang and Zhang (IJCAI 2024).

    Example:
        >>> ic([0, 1, 5, 6, 9], Setting(capacities=(3, 2)))
        [6, 1]
    """
    k = min(setting.capacities)
    setting.require(
        setting.m == 2 and max(setting.capacities) == k + 1 and setting.n == 2 * k + 1,
        "IC needs n = 2k + 1 agents and two facilities of capacities k + 1 and k.",
    )
    left, median, right = x[k - 1], x[k], x[k + 1]
    if median - left <= right - median:
        return by_capacity(setting, left, right)
    return by_capacity(setting, right, left)
