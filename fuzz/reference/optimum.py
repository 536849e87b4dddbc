"""Computes ratios, and the optimum over all assignments, contiguous or not."""

import math
from collections import Counter
from fractions import Fraction
from functools import lru_cache
from itertools import product

from .model import Outcome, Profile, Setting, total_cost

COSTS = ("social", "max")
Ratio = Fraction | float


def ratio(setting: Setting, outcome: Outcome, profile: Profile, cost: str) -> Ratio:
    """Return the outcome's social or maximum cost, divided by the optimum."""
    return quotient(total_cost(outcome, profile, cost), optimum(setting, profile, cost))


def quotient(numerator: Fraction, denominator: Fraction) -> Ratio:
    """Divide two numbers that are not negative. 0/0 counts as 1, and anything else over 0 as infinity."""
    if denominator:
        return numerator / denominator
    return math.inf if numerator else Fraction(1)


def optimum(setting: Setting, profile: Profile, cost: str) -> Fraction:
    """Return the least social or maximum cost of any feasible outcome."""
    groups = sorted(Counter(profile).items())
    # In these units all positions and midpoints are whole, which is far quicker than fractions.
    scale = 2 * math.lcm(*(position.denominator for position, _ in groups))
    positions = tuple(int(position * scale) for position, _ in groups)
    return Fraction(_cheapest(positions, tuple(count for _, count in groups), setting.capacities, cost), scale)


@lru_cache(maxsize=100_000)
def _cheapest(positions: tuple[int, ...], counts: tuple[int, ...], capacities: tuple[int, ...], cost: str) -> int:
    """Return the least cost, by trying every choice of how many agents at each position the first facility takes."""
    if len(capacities) == 1:
        return _one_facility(positions, counts, cost)
    fewest, totals = sum(counts) - sum(capacities[1:]), []
    for taken in product(*(range(count + 1) for count in counts)):
        if fewest <= sum(taken) <= capacities[0]:
            rest = tuple(count - part for count, part in zip(counts, taken, strict=True))
            parts = _one_facility(positions, taken, cost), _cheapest(positions, rest, capacities[1:], cost)
            totals.append(sum(parts) if cost == "social" else max(parts))
    return min(totals)


def _one_facility(positions: tuple[int, ...], counts: tuple[int, ...], cost: str) -> int:
    """Return the least cost of serving all these agents from one facility."""
    groups = [(position, count) for position, count in zip(positions, counts, strict=True) if count]
    if not groups:
        return 0
    if cost == "max":
        return (groups[-1][0] - groups[0][0]) // 2
    return min(sum(count * abs(position - site) for position, count in groups) for site, _ in groups)
