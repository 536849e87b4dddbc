"""Adversaries for the lower bounds of the audited paper, both as printed and mended.

An adversary asks an `unknown` mechanism where each agent is served on some profiles, and may choose each profile
from the earlier answers. `lower_bound` then decides whether any truthful mechanism can answer them all with a ratio
below the bound. The verdict is `proved` if none can, and `not-forced` if some answers escape.

The theorems are those of G. Auricchio, Z. Wang and J. Zhang, "Facility Location Problems with Capacity Constraints:
Two Facilities and Beyond", IJCAI 2024. There are n agents and m facilities, and c is the largest capacity, so c + 1
agents at one point cannot share one facility.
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
    """Return a profile in which one agent at 0 must share a facility with agents at 2."""
    if setting.in_equal_blocks:
        return [0] + [2] * (setting.n - 1)
    # With room to spare the agent could be served alone, so the other facility is drawn far away.
    c = max(setting.capacities)
    return [0] + [2] * (c - 1) + [100] * (setting.n - c)


def _two_clusters(setting: Setting, left: int, gap: int) -> Profile:
    return [0] * left + [gap] * (setting.n - left)


@adversary
def move_away_as_printed(unknown: UnknownMechanism, setting: Setting) -> None:
    """Theorem 5 as printed: a lone agent moves far to the left.

    One agent starts at 0 and the others at 2. The paper lets the agent go to −t for every t; this asks t = 10 and t =
    1000. It does not force the maximum-cost ratio of 2, because the agent's facility may follow it.

    Example:
        >>> from cflp_verify import lower_bound
        >>> lower_bound("move-away-as-printed", m=2, k=2, cost="max", at_least=2).verdict
        'not-forced'
    """
    x = _two_clusters(setting, 1, 2)
    unknown(x)
    for distance in (10, 1000):
        unknown(_moved(x, 0, -distance))


@adversary
def two_clusters_as_printed(unknown: UnknownMechanism, setting: Setting) -> None:
    """Theorem 10 for the maximum cost, as printed: an agent leaves one of two clusters.

    It starts with c agents at 0 and the rest at 1, and then one agent moves far to the left. It does not force the
    ratio of 2, because the first profile has an optimum of 0.

    Example:
        >>> from cflp_verify import lower_bound
        >>> lower_bound("two-clusters-as-printed", capacities=(3, 2), cost="max", at_least=2).verdict
        'not-forced'
    """
    x = _two_clusters(setting, max(setting.capacities), 1)
    unknown(x)
    for distance in (10, 1000):
        unknown(_moved(x, 0, -distance))


@adversary
def move_onto_facility(unknown: UnknownMechanism, setting: Setting) -> None:
    """Theorems 5 and 10 for the maximum cost, mended: a lone agent moves onto its facility.

    An agent at 0 must share a facility with agents at 2. A ratio below 2 puts that facility strictly between them. When
    the agent moves there, a truthful mechanism must still serve it there, and the ratio is then 2.

    Example:
        >>> from cflp_verify import lower_bound
        >>> lower_bound("move-onto-facility", m=2, k=2, cost="max", at_least=2).verdict
        'proved'
    """
    x = _one_apart(setting)
    unknown(_moved(x, 0, unknown(x)[0]))


@adversary
def move_to_the_middle_as_printed(unknown: UnknownMechanism, setting: Setting) -> None:
    """Theorem 6 as printed: one agent moves onto the shared facility, another to the middle.

    It starts with c + 1 agents at 0 and the rest at 2. In one further profile, the agent at 0 who is served rightmost
    moves onto its facility. In another, the one who is served leftmost moves to just left of 1. It does not force the
    social-cost ratio of 3.

    Example:
        >>> from cflp_verify import lower_bound
        >>> lower_bound("move-to-the-middle-as-printed", m=2, k=4, cost="social", at_least=3).verdict
        'not-forced'
    """
    c = max(setting.capacities)
    x = _two_clusters(setting, c + 1, 2)
    at_zero = unknown(x)[: c + 1]
    unknown(_moved(x, at_zero.index(max(at_zero)), max(at_zero)))
    unknown(_moved(x, at_zero.index(min(at_zero)), 1 - unknown.slack / 100))


@adversary
def approach_the_middle(unknown: UnknownMechanism, setting: Setting) -> None:
    """Theorem 6 mended: an agent moves onto its facility, to the middle, and onto it again.

    It starts with c + 1 agents at 0 and the rest at 2. Take the agent at 0 who is served leftmost, at a. It moves to a,
    then to just left of a/2 + 1, and then onto its new facility.

    Example:
        >>> from cflp_verify import lower_bound
        >>> lower_bound("approach-the-middle", m=2, k=4, cost="social", at_least=3).verdict
        'proved'
    """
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
    """Not in the paper: an agent on each side of a large cluster moves towards it.

    It starts with n − c agents at 0, as many at 4, and the rest at 2. It generalises an adversary that the search
    found, and forces a social-cost ratio of 2 where n − c = 1 and n ≥ 5.

    Example:
        >>> from cflp_verify import lower_bound
        >>> lower_bound("close-in-from-both-sides", n=5, m=2, k=4, cost="social", at_least=2).verdict
        'proved'
    """
    outer, nudge = setting.n - max(setting.capacities), unknown.slack / 100
    x = [0] * outer + [2] * (setting.n - 2 * outer) + [4] * outer
    served_at = unknown.up_to_names(x)
    for agent, middle, side in ((0, 1, -1), (setting.n - 1, 3, 1)):
        unknown(_moved(x, agent, unknown(_moved(x, agent, middle + side * nudge))[agent]))
        unknown(_moved(x, agent, served_at[agent] / 2 + 1 + side * nudge))


def _equalise(unknown: UnknownMechanism, setting: Setting, nudge: Number) -> None:
    """Ask the profiles which show that, under anonymity, agents with the same report pay the same cost.

    If some do not, the cheapest and the dearest in turn report a point beyond the cheapest one's facility. Its distance
    from that facility is `nudge` times the difference of their costs.
    """
    left = max(setting.capacities) * (setting.m // 2) + 1
    x = _two_clusters(setting, left, 1)
    served_at = unknown(x)
    for position, start, end in ((0, 0, left), (1, left, setting.n)):
        places, cost = served_at[start:end], partial(_distance, position)
        if not places:
            continue
        near, far = min(places, key=cost), max(places, key=cost)
        if (excess := cost(far) - cost(near)) > 0:
            report = max(near + excess * nudge, near - excess * nudge, key=cost)
            unknown(_moved(x, start + places.index(near), report))
            unknown(_moved(x, start + places.index(far), report))
            return


@adversary
def equal_costs_as_printed(unknown: UnknownMechanism, setting: Setting) -> None:
    """Theorem 7 as printed: two agents with unequal costs report the cheaper one's facility.

    That facility may stand at their own position. Their reports then do not change, so anonymity says nothing, and the
    bound is not forced.

    Example:
        >>> from cflp_verify import lower_bound
        >>> lower_bound("equal-costs-as-printed", m=2, k=3, anonymous=True, at_least=2).verdict
        'not-forced'
    """
    _equalise(unknown, setting, Number(0))


@adversary
def equal_costs(unknown: UnknownMechanism, setting: Setting) -> None:
    """Theorems 7 and 10 with anonymity, mended: equal reports must pay equal costs.

    It starts with c·⌊m/2⌋ + 1 agents at 0 and the rest at 1. If two agents with the same report pay different costs,
    each in turn reports a point just beyond the cheaper one's facility. Anonymity and truthfulness then conflict.

    Example:
        >>> from cflp_verify import lower_bound
        >>> lower_bound("equal-costs", m=2, k=3, anonymous=True, at_least=2).verdict
        'proved'
    """
    _equalise(unknown, setting, Number(1, 4))
