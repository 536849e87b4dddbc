"""Evaluates a stated instance at some values of its names, which may be numbers or symbolic."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..model.errors import InputError
from ..model.optimum import Total
from ..model.setting import Setting
from .statements import Instance
from .values import Values


class GroupValues(NamedTuple):
    """A `StatedGroup` with its four formulas evaluated."""

    size: Any
    at: Any
    served_at: Any
    optimum_at: Any


def groups_at(instance: Instance, values: Values) -> list[GroupValues]:
    return [
        GroupValues(
            *(each.value(values.__getitem__) for each in (group.size, group.at, group.served_at, group.optimum_at))
        )
        for group in instance.groups
    ]


def total_cost(total: Total, distances: Sequence[tuple[Any, Any]]) -> Any:
    """Returns the social or the max cost, from pairs of a number of agents and the distance of each."""
    if total is Total.SOCIAL:
        return sum(size * distance for size, distance in distances)
    return max((distance for size, distance in distances if size > 0), default=0)


def stated_optimum(total: Total, groups: Sequence[GroupValues]) -> Any:
    """Returns the cost of serving each group where it says that the optimum does."""
    return total_cost(total, [(group.size, abs(group.at - group.optimum_at)) for group in groups])


def number_of_agents(instance: Instance, values: Values) -> Any:
    if instance.n:
        return instance.n.value(values.__getitem__)
    if instance.k:
        return instance.m.value(values.__getitem__) * instance.k.value(values.__getitem__)
    return sum(capacity.value(values.__getitem__) for capacity in instance.capacities)


def instance_ratio(instance: Instance, values: Values) -> Any:
    """Returns the stated cost over the stated optimum, or None if the groups are not n agents or that optimum is 0."""
    groups, n = groups_at(instance, values), number_of_agents(instance, values)
    if any(group.size < 0 or group.size % 1 != 0 for group in groups):
        return None
    if sum(group.size for group in groups) != n or n <= 0:
        return None
    cost = total_cost(instance.cost, [(group.size, abs(group.at - group.served_at)) for group in groups])
    best = stated_optimum(instance.cost, groups)
    return cost / best if best > 0 else None


def setting_of(instance: Instance, values: Values) -> Setting:
    """Returns the instance's setting at numeric values."""

    def whole(size: Any) -> int:
        if size != int(size):
            raise InputError(f"the instance has a size of {size}, which is not a whole number")
        return int(size)

    lookup = values.__getitem__
    capacities = [whole(capacity.value(lookup)) for capacity in instance.capacities] or None
    k = whole(instance.k.value(lookup)) if instance.k else None
    return Setting(whole(number_of_agents(instance, values)), whole(instance.m.value(lookup)), capacities, k=k)
