"""The optimum for the maximum cost, with equal capacities and no spare room."""

from cflp_verify import Number, Reports, Setting, mechanism

from .propagation import require_full_blocks


@mechanism(reports="sorted", assign="blocks")
def block_midpoints(x: Reports, setting: Setting) -> list[Number]:
    """Block midpoints: the middle of each block of k sorted reports. It minimises the maximum cost.

    It needs m facilities of capacity k and n = m·k agents. The sorted reports are cut into m blocks of k, and facility
    j serves block j. It is not truthful.

    Source: G. Auricchio, Z. Wang and J. Zhang, "Facility Location Problems with Capacity Constraints: Two Facilities
    and Beyond", IJCAI 2024, Section 3.

    Example:
        >>> block_midpoints([0, 1, 2, 5, 8, 9], Setting(m=2, k=3))
        [1.0, 7.0]
    """
    require_full_blocks(setting, "this rule")
    k = setting.k
    return [(x[j * k] + x[j * k + k - 1]) / 2 for j in range(setting.m)]
