"""The preconditions, objectives, axioms and adversaries that literature.toml names."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from cflp_verify import MechanismCall, Number, Reports, Setting, UnknownMechanism, adversary, axiom, objective


def correct(x: Reports, prediction: Number) -> bool:
    """Return whether the prediction is the optimal location for the maximum cost."""
    return 2 * prediction == min(x) + max(x)


@objective
def worst_group(values: Reports, groups: Sequence[int]) -> Number:
    """Return the largest total cost of a group. `groups` are the groups' sizes, and they take the agents in order."""
    return max(sum(values[start:end], Number(0)) for start, end in pairwise(accumulate(groups, initial=0)))


@axiom
def proportionally_fair(rule: MechanismCall, x: Reports) -> bool:
    """Return whether, on [0, 1], any share s of the agents within a range of length r each pay at most 1 − s + r.

    It is enough to check, for each range, the set of all agents in it. For an anonymous rule, the agents can be taken
    in sorted order.
    """
    ordered, n = sorted(x), len(x)
    values = rule(ordered).values
    spans = [(i, j) for i in range(n) for j in range(i, n)]
    return max(max(values[i : j + 1]) + Number(j + 1 - i, n) - (ordered[j] - ordered[i]) for i, j in spans) <= 1


@axiom
def false_name_proof(rule: MechanismCall, x: Reports, lie: Number, second: Number, third: Number) -> bool:
    """Return whether agent 0 gains nothing by reporting under one, two or three names.

    For an anonymous rule, the same then holds of every agent.
    """
    honest = rule(x).values[0]
    profiles = ([*[lie, second, third][:names], *x[1:]] for names in (1, 2, 3))
    return all(honest <= abs(x[0] - rule(profile).locations[0]) for profile in profiles)


@adversary
def beside_a_far_agent(unknown: UnknownMechanism, setting: Setting) -> None:
    """Draw one of two facilities away with a far agent, then move the agent at 0 to where it is served."""
    others = [*[2] * (setting.n - 2), 100]
    unknown([unknown([0, *others])[0], *others])
