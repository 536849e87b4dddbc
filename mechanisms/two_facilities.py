"""Helpers that the mechanisms for two facilities share."""

from cflp_verify import Number, Setting


def require_abundant(setting: Setting, name: str) -> None:
    """Refuse any setting but two facilities, each with a capacity from ⌊n/2⌋ to n − 1."""
    setting.require(
        setting.m == 2 and all(setting.n // 2 <= capacity < setting.n for capacity in setting.capacities),
        f"{name} needs two facilities, each with a capacity from ⌊n/2⌋ to n − 1.",
    )


def by_capacity(setting: Setting, larger_at: Number, smaller_at: Number) -> list[Number]:
    """Return the locations of the larger and the smaller facility, in the order of `setting.capacities`."""
    return [larger_at, smaller_at] if setting.capacities[0] >= setting.capacities[1] else [smaller_at, larger_at]
