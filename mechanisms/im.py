"""The InnerPoint mechanism (IM)."""

from cflp_verify import Number, Reports, Setting, mechanism


@mechanism(reports="sorted", assign="nearest")
def im(x: Reports, setting: Setting) -> list[Number]:
    """InnerPoint: the two middle reports.

    It needs an even n, and two facilities of capacity n/2. Each agent is assigned to the facility nearest its report.

    Source: H. Aziz, H. Chan, B. Lee, B. Li and T. Walsh, "Facility Location Problem with Capacity Constraints:
    Algorithmic and Mechanism Design Perspectives", AAAI 2020, as restated by Auricchio, Wang and Zhang (IJCAI 2024).

    Example:
        >>> im([0, 1, 5, 9], Setting(m=2, k=2))
        [1, 5]
    """
    setting.require(
        setting.m == 2 and all(2 * capacity == setting.n for capacity in setting.capacities),
        "IM needs an even n and two facilities of capacity n/2.",
    )
    return [x[setting.k - 1], x[setting.k]]
