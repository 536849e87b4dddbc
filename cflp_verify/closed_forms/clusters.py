"""Computes rivals' costs and a mechanism's outcome on clusters of symbolic size, for lemma "Stated instances".

The numbers here are `Quotient`s, so each comparison is a branch on the sizes.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, product
from typing import Any, NamedTuple

from ..model.optimum import Total
from ..sizes.quotient import Quotient
from ..symbolic.program import Program
from ..symbolic.terms import Node
from ..symbolic.valuation import Valuation
from .instances import GroupValues, total_cost
from .values import Values


class Cluster(NamedTuple):
    """A number of agents who stand at one position."""

    size: Any
    position: Any


class ServedCluster(NamedTuple):
    """A number of agents who stand at one position and are served at one location."""

    size: Any
    position: Any
    location: Any


def sorted_clusters(groups: Sequence[GroupValues]) -> list[Cluster]:
    """Returns the groups that are not empty, from left to right."""
    clusters = [Cluster(group.size, group.at) for group in groups if group.size > 0]
    return sorted(clusters, key=lambda cluster: cluster.position)


def contiguous_cost(total: Total, clusters: Sequence[Cluster], cuts: Sequence[Any]) -> Any:
    """Returns the least cost of serving the ranks between each two cuts from one facility."""
    distances = []
    for start, end in pairwise(cuts):
        if served := _between(clusters, start, end):
            ends = accumulate(cluster.size for cluster in served)
            median = next(each for each, reached in zip(served, ends, strict=True) if 2 * reached >= end - start)
            location = median.position if total is Total.SOCIAL else (served[0].position + served[-1].position) / 2
            distances += [(cluster.size, abs(cluster.position - location)) for cluster in served]
    return total_cost(total, distances)


def _between(clusters: Sequence[Cluster], start: Any, end: Any) -> list[Cluster]:
    """Returns the agents whose rank is at least `start` and below `end`."""
    edges = pairwise(accumulate((cluster.size for cluster in clusters), initial=0))
    shares = [
        Cluster(min(high, end) - max(low, start), cluster.position)
        for (low, high), cluster in zip(edges, clusters, strict=True)
    ]
    return [share for share in shares if share.size > 0]


def stated_optimum_fits(groups: Sequence[GroupValues], capacities: Sequence[Any]) -> bool:
    """Returns whether the facilities can be shared out among the stated optimum's locations so that each has room."""
    loads = _loads(groups)
    for places in product(range(len(loads)), repeat=len(capacities)):  # each facility's index among the locations
        if len(set(places)) < len(loads):
            continue
        room: list[Any] = [0] * len(loads)
        for place, capacity in zip(places, capacities, strict=True):
            room[place] += capacity
        if all(available >= load for available, load in zip(room, loads, strict=True)):
            return True
    return False


def _loads(groups: Sequence[GroupValues]) -> list[Any]:
    """Returns how many agents the stated optimum serves at each of its distinct locations."""
    locations: list[Any] = []  # symbolic numbers cannot be the keys of a dict
    loads: list[Any] = []
    for group in groups:
        if not group.size > 0:
            continue
        if group.optimum_at in locations:
            loads[locations.index(group.optimum_at)] += group.size
        else:
            locations.append(group.optimum_at)
            loads.append(group.size)
    return loads


class _ClusterValuation(Valuation):
    """A valuation that reads the sorted reports from a list of clusters."""

    def __init__(self, values: Values, clusters: Sequence[Cluster]) -> None:
        super().__init__(values)
        self._clusters = clusters

    def _compute(self, node: Node, children: list[Any]) -> Any:
        if node.op != "read":
            return super()._compute(node, children)
        rank, end = children[0], 0
        for cluster in self._clusters:
            end += cluster.size
            if rank < end:
                return cluster.position
        return self._clusters[-1].position


def serves_as_stated(
    program: Program, values: Values, groups: Sequence[GroupValues], capacities: Sequence[Any]
) -> bool:
    """Returns whether every outcome of the traced mechanism serves the groups where they say."""
    clusters = sorted_clusters(groups)
    point = _ClusterValuation(values, clusters)
    leaf = program.leaf_at(point)
    if leaf.failure:
        return False
    stated = [ServedCluster(group.size, group.at, group.served_at) for group in groups]
    for draw in leaf.draws:
        locations = [Quotient.of(point.value(location)) for location in draw.locations]
        if not _same_service(stated, list(_serve(program.assignment_rule, clusters, locations, capacities))):
            return False
    return True


def _serve(
    rule: str, clusters: Sequence[Cluster], locations: Sequence[Any], capacities: Sequence[Any]
) -> Iterator[ServedCluster]:
    """Yields where the assignment rule serves the agents. Those for whom there is no room are left out."""
    room = list(capacities)
    for waiting, position in clusters:
        options = list(range(len(locations)))
        if rule != "blocks":
            nearest = min(abs(position - location) for location in locations)
            options = sorted((j for j in options if abs(position - locations[j]) == nearest), key=locations.__getitem__)
        for facility in options:
            if waiting > 0 and (taken := min(waiting, room[facility])) > 0:
                waiting, room[facility] = waiting - taken, room[facility] - taken
                yield ServedCluster(taken, position, locations[facility])


def _same_service(one: Sequence[ServedCluster], other: Sequence[ServedCluster]) -> bool:
    """Returns whether both send the same number of agents from each position to each location."""

    def count(served: Sequence[ServedCluster], like: ServedCluster) -> Any:
        return sum(each.size for each in served if each.position == like.position and each.location == like.location)

    return all(count(one, each) == count(other, each) for each in (*one, *other))
