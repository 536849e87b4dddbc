"""The step that the two propagating mechanisms share."""

from cflp_verify import Number, Reports, Setting, outward


def require_full_blocks(setting: Setting, name: str) -> None:
    """Refuse any setting but m facilities of equal capacity k with n = m·k agents."""
    setting.require(setting.in_equal_blocks, f"{name} needs facilities of equal capacity k and exactly n = m·k agents.")


def propagate(x: Reports, setting: Setting, first: int, seeds: list[Number]) -> list[Number]:
    """Return all m locations, given that facilities `first`, `first + 1`, ... stand at `seeds`.

    The others are placed from the seeds outward. Each stands at its block's inner end, unless it must stand further
    out so that the nearest agent of the block before does not prefer it.
    """
    k = setting.k

    def right(j: int, before: Number) -> Number:
        last = x[k * j - 1]
        return max(x[k * j], last + abs(before - last))

    def left(j: int, after: Number) -> Number:
        beyond = x[k * (j + 1)]
        return min(x[k * (j + 1) - 1], beyond - abs(after - beyond))

    return outward(setting, first, seeds, right=right, left=left)
