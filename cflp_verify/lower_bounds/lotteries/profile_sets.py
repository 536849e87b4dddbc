"""Chooses the sets of profiles on which the search looks for a certificate."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations_with_replacement, pairwise

from ...model.numbers import Profile
from ...model.setting import Setting
from .certificates import after_lie

_FAR = 100  # times the width of the grid


def grid_profiles(setting: Setting, steps: int, far: bool) -> list[Profile]:
    """Return every sorted profile on evenly spaced points. With `far`, some agents draw one facility far away."""
    sites = [site for site in setting.sites if not isinstance(site, str)]
    if setting.domain:
        low, high = setting.domain
    elif len(sites) > 1:
        low, high = min(sites), max(sites)
    else:
        low, high = Fraction(0), Fraction(steps)
    points = [low + (high - low) * Fraction(step, steps) for step in range(steps + 1)]
    away = 0
    if far and setting.n > 1:
        # So many leave that the others fit into the facilities that remain.
        away = max(1, setting.n - sum(sorted(setting.capacities)[1:]))
    far_agents = [high + _FAR * (high - low)] * away
    return [(*near, *far_agents) for near in combinations_with_replacement(points, setting.n - away)]


def nearby_profiles(setting: Setting, support: Sequence[Profile], finer: bool, most: int) -> list[Profile]:
    """Return these profiles and, up to `most` in all, those that one or two lies lead to.

    The reports are the profiles' own points, with those halfway between if `finer`, and else one step beyond each end.
    """
    points = sorted({position for profile in support for position in profile})
    if finer:
        points += [(a + b) / 2 for a, b in pairwise(points)]
    else:
        step = min((b - a for a, b in pairwise(points)), default=Fraction(1))
        points += [points[0] - step, points[-1] + step]
    reports = [point for point in points if setting.admits((point,) * setting.n)]
    found = dict.fromkeys(support)
    for _ in range(2):
        for profile in list(found):
            for true in dict.fromkeys(profile):
                found |= dict.fromkeys(after_lie(profile, (true, report)) for report in reports)
        if len(found) >= most:
            break
    return list(found)[: max(most, len(support))]
