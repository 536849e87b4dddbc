"""The optimum and a mechanism's outcome on groups of symbolic size. Every comparison branches on the sizes."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, product
from typing import Any

from ..model.optimum import Total
from ..sizes.quotient import Quotient
from ..symbolic.program import Program
from ..symbolic.terms import Node
from ..symbolic.valuation import Valuation
from .instances import Row, total_cost
from .values import Values

Crowd = tuple[Any, Any]  # a number of agents, and where they stand
Served = tuple[Any, Any, Any]  # a number of agents, where they stand, and where they are served


def in_order(rows: Sequence[Row]) -> list[Crowd]:
    return sorted(((row.size, row.at) for row in rows if row.size > 0), key=lambda crowd: crowd[1])


def _between(crowds: Sequence[Crowd], first: Any, end: Any) -> list[Crowd]:
    """The agents whose rank is at least `first`, and below `end`."""
    edges = pairwise(accumulate((size for size, _ in crowds), initial=0))
    shares = [(min(high, end) - max(low, first), at) for (low, high), (_, at) in zip(edges, crowds, strict=True)]
    return [(size, at) for size, at in shares if size > 0]


def contiguous_cost(kind: Total, crowds: Sequence[Crowd], cuts: Sequence[Any]) -> Any:
    """The least cost of serving the ranks between each two cuts from one facility."""
    distances = []
    for first, end in pairwise(cuts):
        if block := _between(crowds, first, end):
            ends = accumulate(size for size, _ in block)
            median = next(at for (_, at), reached in zip(block, ends, strict=True) if 2 * reached >= end - first)
            site = median if kind is Total.SOCIAL else (block[0][1] + block[-1][1]) / 2
            distances += [(size, abs(at - site)) for size, at in block]
    return total_cost(kind, distances)


def rival_fits(rows: Sequence[Row], capacities: Sequence[Any]) -> bool:
    """Whether the facilities can be shared out among the sites of the stated optimum so that each has room."""
    loads: list[list[Any]] = []
    for row in (row for row in rows if row.size > 0):
        if not (same := [load for load in loads if load[0] == row.optimum_at]):
            loads.append([row.optimum_at, row.size])
        for load in same:
            load[1] += row.size
    return any(
        all(
            sum(capacity for capacity, chosen in zip(capacities, sites, strict=True) if chosen == site) >= load
            for site, (_, load) in enumerate(loads)
        )
        for sites in product(range(len(loads)), repeat=len(capacities))
        if len(set(sites)) == len(loads)
    )


class _OnCrowds(Valuation):
    """A program's terms on the profile that the crowds make."""

    def __init__(self, values: Values, crowds: Sequence[Crowd]) -> None:
        super().__init__(values)
        self._crowds = crowds

    def _compute(self, node: Node, children: list[Any]) -> Any:
        if node.op != "read":
            return super()._compute(node, children)
        ends = accumulate(size for size, _ in self._crowds)
        pairs = zip(self._crowds, ends, strict=True)
        return next((at for (_, at), end in pairs if children[0] < end), self._crowds[-1][1])


def serves_as_stated(program: Program, values: Values, rows: Sequence[Row], capacities: Sequence[Any]) -> bool:
    crowds = in_order(rows)
    point = _OnCrowds(values, crowds)
    leaf = program.leaf_at(point)
    stated = [(row.size, row.at, row.served_at) for row in rows]
    return not leaf.failure and all(
        _same(
            stated,
            list(
                _serve(
                    program.assignment_rule, crowds, [Quotient.of(point.value(y)) for y in draw.locations], capacities
                )
            ),
        )
        for draw in leaf.draws
    )


def _serve(rule: str, crowds: Sequence[Crowd], locations: Sequence[Any], capacities: Sequence[Any]) -> Iterator[Served]:
    """Agents for whom there is no room are left out."""
    room = list(capacities)
    for waiting, at in crowds:
        options = list(range(len(locations)))
        if rule != "blocks":
            nearest = min(abs(at - location) for location in locations)
            options = sorted((j for j in options if abs(at - locations[j]) == nearest), key=locations.__getitem__)
        for facility in options:
            if waiting > 0 and (taken := min(waiting, room[facility])) > 0:
                waiting, room[facility] = waiting - taken, room[facility] - taken
                yield taken, at, locations[facility]


def _same(one: Sequence[Served], other: Sequence[Served]) -> bool:
    def count(served: Sequence[Served], at: Any, site: Any) -> Any:
        return sum(size for size, position, location in served if position == at and location == site)

    return all(count(one, at, site) == count(other, at, site) for _, at, site in (*one, *other))
