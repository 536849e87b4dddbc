"""Placing facilities one after another, outward from a few whose locations are given."""

from collections.abc import Callable, Sequence
from typing import Any

from .setting import Setting

Step = Callable[[Any, Any], Any]  # from a facility's index and its inner neighbour's location, to its own


def require_room(setting: Setting, first: int, seeds: Sequence[Any], right: Step | None, left: Step | None) -> None:
    """Raise a `ValueError` unless these arguments of `outward` place exactly the m facilities."""
    if not len(seeds) or first < 0 or first + len(seeds) > setting.m:
        raise ValueError("outward needs at least one seed, and all of them among the m facilities")
    if (left is None and first > 0) or (right is None and first + len(seeds) < setting.m):
        raise ValueError("outward needs a function for each side of the seeds that has facilities")


def outward(
    setting: Setting, first: int, seeds: Sequence[Any], right: Step | None = None, left: Step | None = None
) -> list[Any]:
    """Return the m locations, placing each facility from its inner neighbour, outward from some seeds.

    A mechanism that returns this can be proved for every number of facilities at once.

    Args:
        setting: The mechanism's setting.
        first: The index of the first seed.
        seeds: The locations of the facilities `first`, `first + 1`, and so on.
        right: For a facility j to the right of the seeds, `right(j, location of j - 1)` is its location.
        left: For a facility j to the left of the seeds, `left(j, location of j + 1)` is its location.

    Examples:
        >>> from cflp_verify import Setting, outward
        >>> outward(Setting(m=4, k=2), 1, [10], right=lambda j, before: before + j, left=lambda j, after: after - 5)
        [5, 10, 12, 15]
    """
    require_room(setting, first, seeds, right, left)
    locations = list(seeds)
    for j in range(first + len(seeds), setting.m):
        locations.append(right(j, locations[-1]))  # type: ignore[misc]
    for j in reversed(range(first)):
        locations.insert(0, left(j, locations[0]))  # type: ignore[misc]
    return locations
