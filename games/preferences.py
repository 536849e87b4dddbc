"""The built-in preferences, each of which gives one agent's cost or utility for an outcome.

`position` is the agent's true position, `served_at` is the location of the facility that serves it, and `locations`
are those of all the facilities. On the command line, `_` in a name is written `-`.
"""

from collections.abc import Sequence

from cflp_verify import Number, preference

__all__ = ["closeness", "distance", "farthest", "obnoxious", "total_distance"]


@preference
def distance(position: Number, served_at: Number) -> Number:
    """A cost: the distance to the agent's facility.

    This is the default preference.

    Example:
        >>> distance(position=1, served_at=4)
        3
    """
    return abs(position - served_at)


@preference(goal="max")
def closeness(position: Number, served_at: Number) -> Number:
    """A utility: 1 minus the distance to the agent's facility.

    It is meant for the domain [0, 1], within which it is never negative.

    Example:
        >>> closeness(position=0, served_at=0.25)
        0.75
    """
    return 1 - abs(position - served_at)


@preference(goal="max")
def obnoxious(position: Number, served_at: Number) -> Number:
    """A utility: the distance to the agent's facility, which without capacities is the nearest.

    It models a facility, such as a landfill, from which every agent wants to be far.

    Example:
        >>> obnoxious(position=1, served_at=4)
        3
    """
    return abs(position - served_at)


@preference
def total_distance(position: Number, locations: Sequence[Number]) -> Number:
    """A cost: the sum of the distances to all the facilities.

    It models agents who need every facility.

    Example:
        >>> total_distance(position=1, locations=[0, 4])
        Fraction(4, 1)
    """
    return sum((abs(position - location) for location in locations), Number(0))


@preference
def farthest(position: Number, locations: Sequence[Number]) -> Number:
    """A cost: the distance to the farthest facility.

    Example:
        >>> farthest(position=1, locations=[0, 4])
        3
    """
    return max(abs(position - location) for location in locations)
