"""The Propagating Median Mechanism (PMM)."""

from cflp_verify import Number, Reports, Setting, mechanism

from .propagation import propagate, require_full_blocks


@mechanism(reports="sorted", assign="blocks")
def pmm(x: Reports, setting: Setting) -> list[Number]:
    """Propagating Median Mechanism: the median of the middle block of reports, then outward.

    It needs m facilities of capacity k and n = m·k agents. The sorted reports are cut into m blocks of k, and facility
    j serves block j. The first facility to be placed stands at the lower median of the middle block, or of the left one
    of two middle blocks. Each further facility stands at the inner end of its block, unless it must stand further out
    so that no agent of the block before prefers it.

    In the example, the middle facility stands at 2. The agent at 5 pays 3, so the next facility goes to 8, not 6.

    Source: G. Auricchio, Z. Wang and J. Zhang, "Facility Location Problems with Capacity Constraints: Two Facilities
    and Beyond", IJCAI 2024, Mechanism 1.

    Example:
        >>> pmm([0, 1, 2, 5, 6, 9], Setting(m=3, k=2))
        [1, 2, 8]
    """
    require_full_blocks(setting, "PMM")
    k, middle = setting.k, (setting.m - 1) // 2
    return propagate(x, setting, middle, [x[k * middle + (k - 1) // 2]])
