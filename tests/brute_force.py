"""The definitions, written as plainly as possible and independently of the engine."""

from fractions import Fraction
from itertools import product
from statistics import median_low

from cflp_verify.model.evaluation import Infeasible
from cflp_verify.tracing.function import MechanismFunction
from cflp_verify.tracing.replay import evaluate


def optimum(profile, capacities, cost):
    def group_cost(group):
        if cost == "social":
            return sum(abs(x - median_low(group)) for x in group)
        return Fraction(max(group) - min(group)) / 2

    totals = []
    for assignment in product(range(len(capacities)), repeat=len(profile)):
        groups = [[x for x, j in zip(profile, assignment, strict=True) if j == f] for f in range(len(capacities))]
        if all(len(group) <= capacity for group, capacity in zip(groups, capacities, strict=True)):
            totals.append((sum if cost == "social" else max)(group_cost(group) for group in groups if group))
    return min(totals)


def outcomes_on_grid(function, setting, grid):
    """Each profile's outcome, or None where it is infeasible."""
    mechanism, outcomes = MechanismFunction("f", function), {}
    for profile in product(map(Fraction, grid), repeat=setting.n):
        try:
            outcomes[profile] = evaluate(mechanism, setting, profile)
        except Infeasible:
            outcomes[profile] = None
    return outcomes


def manipulable(outcomes, prop):
    for profile, honest in outcomes.items():
        for reported, lying in outcomes.items():
            liars = [i for i in range(len(profile)) if profile[i] is not reported[i] and profile[i] != reported[i]]
            if not liars or (prop == "truthful" and len(liars) > 1):
                continue
            gains = [honest.costs[i] - lying.cost_to(i, profile[i]) for i in liars]
            if min(gains) > 0:
                return True
            if (
                prop == "strong-gsp"
                and min(gains) == 0
                and any(lying.cost_to(i, x) < honest.costs[i] for i, x in enumerate(profile))
            ):
                return True
    return False


def anonymous(outcomes):
    def placed(outcome):
        return sorted(
            (sorted(zip(outcome.setting.capacities, a.locations, strict=True)), a.probability)
            for a in outcome.allocations
        )

    for profile, outcome in outcomes.items():
        for i in range(len(profile) - 1):
            order = [*range(i), i + 1, i, *range(i + 2, len(profile))]
            swapped = outcomes[tuple(profile[j] for j in order)]
            moved = len(outcome.allocations) == 1 and placed(swapped) != placed(outcome)
            if moved or list(swapped.costs) != [outcome.costs[j] for j in order]:
                return False
    return True
