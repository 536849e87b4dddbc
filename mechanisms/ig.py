"""The InnerGap mechanism (IG)."""

from cflp_verify import Number, Reports, Setting, mechanism


@mechanism(reports="sorted", assign="nearest")
def ig(x: Reports, setting: Setting) -> list[Number]:
    """InnerGap: the reports of ranks n − k and k + 1.

    It needs two facilities of equal capacity k, with n/2 ≤ k < n. Each agent is assigned to the facility nearest its
    report.

    Source: T. Walsh, "Strategy Proof Mechanisms for Facility Location with Capacity Limits", IJCAI 2022, as restated by
    Auricchio, Wang and Zhang (IJCAI 2024).

    Example:
        >>> ig([0, 1, 5, 6, 9], Setting(n=5, m=2, k=3))
        [1, 6]
    """
    setting.require(
        setting.m == 2 and setting.capacities[0] == setting.capacities[1] < setting.n,
        "IG needs two facilities of equal capacity k, with n/2 ≤ k < n.",
    )
    return [x[setting.n - setting.k - 1], x[setting.k]]
