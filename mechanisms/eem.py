"""A reconstruction of the Extended Endpoint Mechanism (EEM)."""

from cflp_verify import Number, Outcome, Reports, Setting, mechanism


@mechanism(reports="sorted")
def eem(x: Reports, setting: Setting) -> Outcome:
    """Extended Endpoint Mechanism, reconstructed: the extreme reports, one moved outward on overflow.

    The midpoint of the two extremes splits the agents into two sides. The larger facility goes to the side with more
    agents, or to the left at a tie. If a side has more agents than its facility can serve, the innermost of them are
    served from the other side. The overfull facility then moves outward, until the outermost of those agents is equally
    far from both facilities.

    Source: the mechanism is named in H. Aziz, H. Chan, B. Lee, B. Li and T. Walsh, "Facility Location Problem with
    Capacity Constraints: Algorithmic and Mechanism Design Perspectives", AAAI 2020. This version was written without
    access to that paper and may differ from it: no finding about it is a finding about their mechanism.

    Example:
        >>> eem([0, 1, 2, 10], Setting(capacities=(2, 2)))
        Outcome(locations=[-6, 10], assignment=[0, 0, 1, 1])
    """
    setting.require(setting.m == 2, "the Extended Endpoint Mechanism places two facilities.")
    n, (first, second) = setting.n, setting.capacities
    large, small = (0, 1) if first >= second else (1, 0)
    on_left = sum(2 * report <= x[0] + x[-1] for report in x)
    left, right = (large, small) if 2 * on_left >= n else (small, large)
    y: dict[int, Number] = {left: x[0], right: x[-1]}
    if on_left > setting.capacities[left]:
        on_left = setting.capacities[left]
        y[left] = 2 * x[on_left] - x[-1]
    elif n - on_left > setting.capacities[right]:
        on_left = n - setting.capacities[right]
        y[right] = 2 * x[on_left - 1] - x[0]
    return Outcome([y[0], y[1]], [left] * on_left + [right] * (n - on_left))
