"""The optimum for the social cost, with equal capacities and no spare room."""

from cflp_verify import Number, Reports, Setting, mechanism

from .propagation import require_full_blocks


@mechanism(reports="sorted", assign="blocks")
def block_medians(x: Reports, setting: Setting) -> list[Number]:
    """Block medians: the lower median of each block of k sorted reports. It minimises the social cost.

    It needs m facilities of capacity k and n = m·k agents. The sorted reports are cut into m blocks of k, and facility
    j serves block j. It is not truthful.

    Source: G. Auricchio, Z. Wang and J. Zhang, "Facility Location Problems with Capacity Constraints: Two Facilities
    and Beyond", IJCAI 2024, Section 3.

    Example:
        >>> block_medians([0, 1, 2, 5, 8, 9], Setting(m=2, k=3))
        [1, 8]
    """
    require_full_blocks(setting, "this rule")
    k = setting.k
    return [x[j * k + (k - 1) // 2] for j in range(setting.m)]
