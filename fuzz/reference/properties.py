"""Decides, for each property, whether a profile, or a profile and other reports, is a counterexample."""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise, product

from .model import Infeasible, Outcome, Profile, Run, Setting, agent_cost

# What an agent, at its true position, wants less of.
Loss = Callable[[Outcome, int, Fraction], Fraction]


def _fails(_setting: Setting, run: Run, profile: Profile) -> bool:
    try:
        run(profile)
    except Infeasible:
        return True
    return False


def _descends(_setting: Setting, run: Run, profile: Profile) -> bool:
    return any(left > right for each in run(profile) for left, right in pairwise(each.locations))


def _passes_a_facility(_setting: Setting, run: Run, profile: Profile) -> bool:
    return any(
        each.distance(agent, position) > abs(position - location)
        for each in run(profile)
        for agent, position in enumerate(profile)
        for location in each.locations
    )


def _is_dominated(setting: Setting, run: Run, profile: Profile) -> bool:
    """Return whether some feasible outcome is better for one agent and worse for none.

    An agent is no worse off exactly if its facility is within its present cost of it. So the agents of one facility
    need a point that all their intervals share, and one of them gains if that point is strictly inside its own.
    """
    costs = [agent_cost(run(profile), agent, position) for agent, position in enumerate(profile)]
    reach = [(position - cost, position + cost) for position, cost in zip(profile, costs, strict=True)]

    def improves(assignment: tuple[int, ...]) -> bool:
        someone_gains = False
        for facility in set(assignment):
            users = [reach[agent] for agent, used in enumerate(assignment) if used == facility]
            low, high = max(left for left, _ in users), min(right for _, right in users)
            if low > high:
                return False
            someone_gains |= any(left < (low + high) / 2 < right for left, right in users)
        return someone_gains

    return any(map(improves, filter(setting.has_room_for, product(range(setting.m), repeat=setting.n))))


def _gain(run: Run, loss: Loss, profile: Profile, reported: Profile, agent: int) -> Fraction:
    return loss(run(profile), agent, profile[agent]) - loss(run(reported), agent, profile[agent])


def liars(profile: Profile, reported: Profile) -> list[int]:
    return [agent for agent, position in enumerate(profile) if reported[agent] != position]


def _all_liars_gain(_setting: Setting, run: Run, loss: Loss, profile: Profile, reported: Profile) -> bool:
    return profile != reported and all(
        _gain(run, loss, profile, reported, agent) > 0 for agent in liars(profile, reported)
    )


def _one_liar_gains(setting: Setting, run: Run, loss: Loss, profile: Profile, reported: Profile) -> bool:
    return len(liars(profile, reported)) == 1 and _all_liars_gain(setting, run, loss, profile, reported)


def _someone_gains(setting: Setting, run: Run, loss: Loss, profile: Profile, reported: Profile) -> bool:
    no_liar_loses = all(_gain(run, loss, profile, reported, agent) >= 0 for agent in liars(profile, reported))
    return no_liar_loses and any(_gain(run, loss, profile, reported, agent) > 0 for agent in range(setting.n))


def _order_matters(setting: Setting, run: Run, loss: Loss, profile: Profile, reported: Profile) -> bool:
    """Return whether permuting the reports changes the facilities, or equal reports pay different costs."""

    def facilities(outcome: Outcome) -> dict[object, Fraction]:
        chances: dict[object, Fraction] = defaultdict(Fraction)
        for each in outcome:
            chances[tuple(sorted(zip(setting.capacities, each.locations, strict=True)))] += each.probability
        return chances

    if sorted(profile) != sorted(reported):
        return False
    costs_by_report = {(x, loss(run(row), agent, x)) for row in (profile, reported) for agent, x in enumerate(row)}
    return len(costs_by_report) > len(set(profile)) or facilities(run(profile)) != facilities(run(reported))


ON_ONE_PROFILE: dict[str, Callable[[Setting, Run, Profile], bool]] = {
    "feasible": _fails,
    "pareto": _is_dominated,
    "ascending": _descends,
    "serves-nearest": _passes_a_facility,
}
ON_TWO_PROFILES: dict[str, Callable[[Setting, Run, Loss, Profile, Profile], bool]] = {
    "truthful": _one_liar_gains,
    "weak-gsp": _all_liars_gain,
    "strong-gsp": _someone_gains,
    "anonymous": _order_matters,
}
PROPERTIES = (*ON_ONE_PROFILE, *ON_TWO_PROFILES)


def violates(
    property_name: str, setting: Setting, run: Run, profile: Profile, reported: Profile | None, loss: Loss = agent_cost
) -> bool:
    """Return whether this is a counterexample to the property. Only the properties on two profiles use `loss`."""
    if not setting.admits(profile):
        return False
    if property_name in ON_ONE_PROFILE:
        return ON_ONE_PROFILE[property_name](setting, run, profile)
    return (
        reported is not None
        and setting.admits(reported)
        and ON_TWO_PROFILES[property_name](setting, run, loss, profile, reported)
    )
