"""Computing the optimum of one profile, over all locations and all assignments that respect the capacities.

On a line some optimal solution serves contiguous groups of the sorted agents, so the search is over the cuts between
groups and over which capacity serves which group.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import StrEnum
from fractions import Fraction
from itertools import accumulate
from typing import Any

from . import clock
from .numbers import ascending_on_scale, sorted_agents
from .outcome import Allocation
from .setting import Setting

Unused = tuple[int, ...]  # the capacities not yet placed, ascending
Group = tuple[int, int, int]  # where a group of sorted agents ends, its facility's capacity, and its location


class Total(StrEnum):
    """The choice between social cost and max cost, the objectives whose optimum serves contiguous groups of agents."""

    SOCIAL = "social"
    MAX = "max"

    def of(self, distances: Iterable[Any]) -> Any:
        """Return the sum or the maximum of the distances."""
        return sum(distances) if self is Total.SOCIAL else max(distances)


def best_outcome(profile: Sequence[Fraction], setting: Setting, total: Total) -> tuple[Fraction, Allocation]:
    """Return the least sum or maximum of distances, and an outcome that has it."""
    # Doubled, so that midpoints are whole too.
    scale, positions, sites = ascending_on_scale(profile, setting.sites, 2)
    order = sorted_agents(profile)
    capacities = [min(capacity, len(order)) for capacity in setting.capacities]
    search = _least_total_distance if total is Total.SOCIAL else _least_radius
    cost, groups = search(positions, tuple(sorted(capacities)), sites)
    locations = [Fraction(groups[-1][2], scale)] * setting.m  # an idle facility stands with the last group's
    assignment, start = [0] * len(order), 0
    for end, capacity, location in groups:
        facility = capacities.index(capacity)
        capacities[facility] = -1  # taken
        locations[facility] = Fraction(location, scale)
        for agent in order[start:end]:
            assignment[agent] = facility
        start = end
    return Fraction(cost, scale), Allocation(Fraction(1), tuple(locations), tuple(assignment))


def group_sizes(n: int, capacities: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Yield every way to cut n sorted agents into min(n, m) non-empty groups that the capacities can serve.

    Leaving a facility idle never helps, as a group can give it one of its agents at no cost.
    """

    def cut(agents: int, unused: Unused) -> Iterator[tuple[int, ...]]:
        if not unused:
            yield ()
        smaller = 0
        for capacity, rest in _choices(unused):
            # Each size is given the smallest capacity that holds it, so no cut comes twice.
            for size in range(max(smaller + 1, agents - sum(rest)), min(capacity, agents - len(rest)) + 1):
                yield from ((size, *tail) for tail in cut(agents - size, rest))
            smaller = capacity

    return cut(n, tuple(sorted(capacities))[-n:])


def _choices(unused: Unused) -> Iterator[tuple[int, Unused]]:
    """Yield each distinct capacity that may be placed next, with the capacities that it leaves."""
    clock.check()
    for index, capacity in enumerate(unused):
        if index == 0 or capacity != unused[index - 1]:
            yield capacity, unused[:index] + unused[index + 1 :]


def _least_radius(positions: list[int], capacities: Unused, sites: list[int]) -> tuple[int, list[Group]]:
    """Return the least maximum distance and its groups, by bisection. On the doubled scale it is a whole number."""
    low, high = 0, max([positions[-1], *sites]) - min([positions[0], *sites])
    while low < high:
        middle = (low + high) // 2
        if _covering(positions, capacities, sites, middle):
            high = middle
        else:
            low = middle + 1
    return low, _covering(positions, capacities, sites, low)


def _covering(positions: list[int], capacities: Unused, sites: list[int], radius: int) -> list[Group]:
    """Return groups that serve every agent within the radius, or no groups if that is impossible.

    Each facility stands as far right as its first agent allows, and takes all the agents that it can. For each set of
    unused capacities, only the groups that reach furthest are kept, since fewer agents are never harder to serve.
    """
    reach: dict[Unused, list[Group]] = {capacities: []}
    for _ in capacities:
        further: dict[Unused, list[Group]] = {}
        for unused, groups in reach.items():
            start = groups[-1][0] if groups else 0
            first = positions[start]
            site = sites[max(1, bisect_right(sites, first + radius)) - 1] if sites else first + radius
            if abs(site - first) > radius:
                continue
            for capacity, rest in _choices(unused):
                end = min(start + capacity, bisect_right(positions, site + radius))
                location = site if sites else (first + positions[end - 1]) // 2
                longer = [*groups, (end, capacity, location)]
                if end == len(positions):
                    return longer
                if rest not in further or end >= further[rest][-1][0]:
                    further[rest] = longer
        reach = further
    return []


def _least_total_distance(positions: list[int], capacities: Unused, sites: list[int]) -> tuple[int, list[Group]]:
    """Return the least sum of distances and its groups, by dynamic programming over the cuts."""
    n = len(positions)
    sums = [0, *accumulate(positions)]

    def around_median(start: int, end: int) -> int:
        return sums[end] + sums[start] - sums[(start + end) // 2] - sums[(start + end + 1) // 2]

    def around(site: int, start: int, end: int) -> int:
        split = bisect_left(positions, site, start, end)
        return site * (2 * split - start - end) + sums[end] + sums[start] - 2 * sums[split]

    def best_place(start: int, end: int) -> int:
        median = positions[max(0, (start + end - 1) // 2)]
        above = bisect_left(sites, median)
        return min(sites[max(0, above - 1) : above + 1], key=lambda site: around(site, start, end), default=median)

    def at_a_site(start: int, end: int) -> int:
        return around(best_place(start, end), start, end)

    # For each set of unused capacities: the least cost of serving the first `end` agents with the others, and how.
    layer: dict[Unused, dict[int, int]] = {capacities: {0: 0}}
    last_group: dict[tuple[Unused, int], tuple[int, int]] = {}
    for _ in capacities:
        following: dict[Unused, dict[int, int]] = {}
        for unused, costs in layer.items():
            for capacity, rest in _choices(unused):
                ends = range(max(0, n - sum(rest)), min(n, max(costs) + capacity) + 1)
                best = following.setdefault(rest, {})
                for end, cost, start in _extend(costs, capacity, ends, at_a_site if sites else around_median):
                    if cost < best.get(end, cost + 1):
                        best[end], last_group[rest, end] = cost, (start, capacity)
        layer = following
    groups: list[Group] = []
    unused, end = (), n
    while unused != capacities:
        start, capacity = last_group[unused, end]
        groups.insert(0, (end, capacity, best_place(start, end)))
        unused, end = tuple(sorted((*unused, capacity))), start
    return layer[()][n], groups


def _extend(
    costs: dict[int, int], capacity: int, ends: range, group_cost: Callable[[int, int], int]
) -> Iterator[tuple[int, int, int]]:
    """Yield, for each end, the least cost with one more group that ends there, and where that group starts.

    The best start never moves left as the end moves right, so the answer for a middle end narrows both halves.
    """
    pending = [(ends, min(costs), max(costs))]
    while pending:
        ends, first, last = pending.pop()
        if ends:
            half = len(ends) // 2
            end = ends[half]
            starts = range(max(first, end - capacity), min(last, end) + 1)
            cost, start = min((costs[start] + group_cost(start, end), start) for start in starts)
            yield end, cost, start
            pending += [(ends[:half], first, start), (ends[half + 1 :], start, last)]
