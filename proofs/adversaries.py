"""Constructions for the lower bounds of Auricchio, Wang and Zhang (IJCAI 2024): as printed, and mended.

Each serves both of the paper's frameworks. With c the largest capacity, c + 1 agents at one point overflow a facility.
"""

from collections.abc import Sequence
from functools import partial

from cflp_verify import Number, Setting, UnknownMechanism, adversary

__all__ = [
    "approach_the_middle",
    "close_in_from_both_sides",
    "equal_costs",
    "equal_costs_as_printed",
    "move_away_as_printed",
    "move_onto_facility",
    "move_to_the_middle_as_printed",
    "two_clusters_as_printed",
]

Profile = Sequence[Number | int]


def _moved(x: Profile, agent: int, position: Number | int) -> Profile:
    return [*x[:agent], position, *x[agent + 1 :]]


def _distance(a: Number | int, b: Number) -> Number:
    return abs(a - b)


def _one_apart(setting: Setting) -> Profile:
    """One agent at 0 who must share a facility with agents at 2."""
    if setting.in_equal_blocks:
        return [0] + [2] * (setting.n - 1)
    # With room to spare the agent could be served alone, so the other facility is drawn far away.
    c = max(setting.capacities)
    return [0] + [2] * (c - 1) + [100] * (setting.n - c)


def _two_clusters(setting: Setting, left: int, gap: int) -> Profile:
    return [0] * left + [gap] * (setting.n - left)


@adversary
def move_away_as_printed(unknown: UnknownMechanism, setting: Setting) -> None:
    """Theorem 5 as printed: the lone agent moves far to the left."""
    x = _two_clusters(setting, 1, 2)
    unknown(x)
    for distance in (10, 1000):
        unknown(_moved(x, 0, -distance))


@adversary
def two_clusters_as_printed(unknown: UnknownMechanism, setting: Setting) -> None:
    """Theorem 10 for max cost, as printed: c agents at 0 and the rest at 1, then one agent moves far to the left."""
    x = _two_clusters(setting, max(setting.capacities), 1)
    unknown(x)
    for distance in (10, 1000):
        unknown(_moved(x, 0, -distance))


@adversary
def move_onto_facility(unknown: UnknownMechanism, setting: Setting) -> None:
    """Theorems 5 and 10 for max cost, mended: the lone agent moves to where it is served."""
    x = _one_apart(setting)
    unknown(_moved(x, 0, unknown(x)[0]))


@adversary
def move_to_the_middle_as_printed(unknown: UnknownMechanism, setting: Setting) -> None:
    """Theorem 6 as printed: an agent at 0 moves onto the shared facility, and another to just left of the middle."""
    c = max(setting.capacities)
    x = _two_clusters(setting, c + 1, 2)
    at_zero = unknown(x)[: c + 1]
    unknown(_moved(x, at_zero.index(max(at_zero)), max(at_zero)))
    unknown(_moved(x, at_zero.index(min(at_zero)), 1 - unknown.slack / 100))


@adversary
def approach_the_middle(unknown: UnknownMechanism, setting: Setting) -> None:
    """Theorem 6 mended: the agent served leftmost moves onto its facility, to the middle, and onto it again."""
    c = max(setting.capacities)
    x = _two_clusters(setting, c + 1, 2)
    at_zero = unknown(x)[: c + 1]
    first = min(at_zero)
    agent = at_zero.index(first)
    unknown(_moved(x, agent, first))
    second = unknown(_moved(x, agent, first / 2 + 1 - unknown.slack / 100))[agent]
    unknown(_moved(x, agent, second))


@adversary
def close_in_from_both_sides(unknown: UnknownMechanism, setting: Setting) -> None:
    """Not in the paper, and generalised from a search: an agent on each side of a large cluster moves towards it."""
    outer, nudge = setting.n - max(setting.capacities), unknown.slack / 100
    x = [0] * outer + [2] * (setting.n - 2 * outer) + [4] * outer
    served_at = unknown.up_to_names(x)
    for agent, middle, side in ((0, 1, -1), (setting.n - 1, 3, 1)):
        unknown(_moved(x, agent, unknown(_moved(x, agent, middle + side * nudge))[agent]))
        unknown(_moved(x, agent, served_at[agent] / 2 + 1 + side * nudge))


def _equalise(unknown: UnknownMechanism, setting: Setting, nudge: Number) -> None:
    """If agents with one report pay different costs, the cheapest and the dearest in turn report a point by the
    cheapest one's facility."""
    left = max(setting.capacities) * (setting.m // 2) + 1
    x = _two_clusters(setting, left, 1)
    served_at = unknown(x)
    for position, start, end in ((0, 0, left), (1, left, setting.n)):
        places, cost = served_at[start:end], partial(_distance, position)
        near, far = (min(places, key=cost), max(places, key=cost)) if places else (Number(0), Number(0))
        if (excess := cost(far) - cost(near)) > 0:
            report = max(near + excess * nudge, near - excess * nudge, key=cost)
            unknown(_moved(x, start + places.index(near), report))
            unknown(_moved(x, start + places.index(far), report))
            return


@adversary
def equal_costs_as_printed(unknown: UnknownMechanism, setting: Setting) -> None:
    """Theorem 7 as printed: the two agents report the cheaper one's facility itself, which may be their own report."""
    _equalise(unknown, setting, Number(0))


@adversary
def equal_costs(unknown: UnknownMechanism, setting: Setting) -> None:
    """Theorems 7 and 10 with anonymity, mended: agents with unequal costs report a point just beyond a facility."""
    _equalise(unknown, setting, Number(1, 4))
