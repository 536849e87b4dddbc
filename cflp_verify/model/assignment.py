"""Assigning agents to facilities by the rules "blocks" and "nearest", and checking an explicit assignment."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise


class Overfull(Exception):
    """The error that an outcome gives a facility more agents than its capacity."""


def assign_blocks(n: int, capacities: Sequence[int]) -> list[int]:
    """Return the facility of each rank, where the sorted agents fill facility 0, then facility 1, and so on."""
    assignment: list[int] = []
    for facility, capacity in enumerate(capacities):
        assignment += [facility] * min(capacity, n - len(assignment))
    return assignment


def assign_nearest(
    reports: Sequence[int], locations: Sequence[int], capacities: Sequence[int], tolerance: int = 0
) -> list[int]:
    """Return the facility of each sorted report. Each in turn takes the leftmost nearest facility that has room.

    Distances within `tolerance` count as equal, for outcomes that went through floats.
    """
    sites: list[int] = []
    at_site: list[list[int]] = []
    for location, facility in sorted((location, facility) for facility, location in enumerate(locations)):
        if not sites or location - sites[-1] > tolerance:
            sites.append(location)
            at_site.append([])
        at_site[-1].append(facility)
    doubled_midpoints = [left + right for left, right in pairwise(sites)]
    room = list(capacities)
    assignment = []
    for report in reports:
        site = bisect_left(doubled_midpoints, 2 * report - tolerance)
        tied = site < len(doubled_midpoints) and doubled_midpoints[site] <= 2 * report + tolerance
        nearest = at_site[site] + at_site[site + 1] if tied else at_site[site]
        for facility in nearest:
            if room[facility]:
                room[facility] -= 1
                assignment.append(facility)
                break
        else:
            full = nearest[-1]
            raise Overfull(f"facility {full} (capacity {capacities[full]}) is nearest to more agents than it can serve")
    return assignment


def check_capacities(assignment: Sequence[int], capacities: Sequence[int]) -> None:
    """Raise `Overfull` if the assignment gives some facility more agents than it can serve."""
    for facility, load in sorted(Counter(assignment).items()):
        if load > capacities[facility]:
            raise Overfull(f"facility {facility} (capacity {capacities[facility]}) is given {load} agents")
