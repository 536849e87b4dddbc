"""The Propagating InnerPoint Mechanism (PIPM)."""

from cflp_verify import Number, Reports, Setting, mechanism

from .propagation import propagate, require_full_blocks


@mechanism(reports="sorted", assign="blocks")
def pipm(x: Reports, setting: Setting) -> list[Number]:
    """Propagating InnerPoint Mechanism: the two reports at the middle border of blocks, then outward.

    It needs m facilities of capacity k and n = m·k agents. The sorted reports are cut into m blocks of k, and facility
    j serves block j. There must be at least two facilities. With r = ⌊m/2⌋, the first two to be placed stand at the
    reports of ranks r·k and r·k + 1. Each further facility stands at the inner end of its block, unless it must stand
    further out so that no agent of the block before prefers it.

    Source: G. Auricchio, Z. Wang and J. Zhang, "Facility Location Problems with Capacity Constraints: Two Facilities
    and Beyond", IJCAI 2024, Mechanism 2.

    Example:
        >>> pipm([0, 1, 2, 5, 6, 9], Setting(m=3, k=2))
        [1, 2, 8]
    """
    require_full_blocks(setting, "PIPM")
    setting.require(setting.m >= 2, "PIPM needs at least two facilities.")
    k, r = setting.k, setting.m // 2
    return propagate(x, setting, r - 1, [x[r * k - 1], x[r * k]])
