"""Generates profiles to try, rich in ties and in points halfway between others."""

import math
import random
import time
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from ..model import clock
from ..model.numbers import Profile
from ..model.setting import Domain, Setting

# Each is a range of numerators and a denominator. Dyadic values survive a detour through floats exactly.
_SCALES = ((4, 1), (12, 1), (40, 1), (80, 8), (4000, 1))
_SECONDS = 5.0  # for slow code, such as that which builds data frames
_SMALL = 32  # above this many agents, a profile is a few runs of equal reports


def _inside(domain: Domain, pool: Sequence[Fraction]) -> Sequence[Fraction]:
    """Returns the values, scaled into the domain unless they lie in it already."""
    low, high = domain
    if low <= min(pool) <= max(pool) <= high:
        return pool
    least = min(Fraction(0), *pool)
    span = 2 ** math.ceil(max(Fraction(1), *pool) - least).bit_length()  # a power of two keeps floats exact
    return [low + (value - least) / span * (high - low) for value in pool]


def _profile(setting: Setting, pool: Sequence[Fraction], pick: Callable[[int], int]) -> Profile:
    """Returns a profile of values from the pool. `pick(k)` draws a whole number below k."""
    if setting.domain:
        pool = _inside(setting.domain, pool)
    if setting.n <= _SMALL:
        return tuple(pool[pick(len(pool))] for _ in range(setting.n))
    cuts = [0, *sorted(pick(setting.n) for _ in pool[1:]), setting.n]
    profile: list[Fraction] = []
    for index, value in enumerate(sorted(pool)):
        profile += [value] * (cuts[index + 1] - cuts[index])
    return tuple(profile)


def quick_profiles(setting: Setting, count: int) -> Iterator[Profile]:
    """Yields `count` profiles, which are the same on every run."""
    chance = random.Random(setting.m)
    for index in range(count):
        spread, denominator = ((3, 1), (12, 1), (40, 4), (3000, 7))[index % 4]
        values = chance.randint(2, 2 + 2 * setting.m + min(setting.n, _SMALL))
        lowest = -spread // 3 if index > 0 else 0
        pool = [Fraction(chance.randint(lowest, spread), denominator) for _ in range(values)]
        yield _profile(setting, pool, chance.randrange)


def corners(setting: Setting) -> Iterator[Profile]:
    """Yields profiles with every agent at one end of the domain or the other."""
    (low, high), n = setting.domain or (Fraction(-4096), Fraction(4096)), setting.n
    for left in sorted({0, 1, n // 2, n - 1, n}):
        yield (low,) * left + (high,) * (n - left)


def shrunk_profiles(setting: Setting, profile: Profile) -> Iterator[Profile]:
    """Yields the profile shrunk a little, and then much, towards a point that is no whole number."""
    low, high = setting.domain or (0, 1)
    centre = low + (high - low) * Fraction(3, 8)
    for factor in (Fraction(251, 256), Fraction(3, 32)):
        yield tuple(centre + (report - centre) * factor for report in profile)


def search_profiles(setting: Setting, count: int, visit: Callable[[Profile], bool]) -> int:
    """Calls `visit` on up to `count` distinct profiles, simple ones first, and returns how many it tried.

    It stops early when `visit` returns true or time runs short.
    """
    chance, reserve = random.Random(0), clock.remaining() / 4
    deadline = time.monotonic() + _SECONDS
    seen: set[Profile] = set()
    for attempt in range(4 * count):
        spread, denominator = chance.choice(_SCALES[: 1 + attempt // 4])
        # Agents draw from a small pool, which makes ties common.
        size = chance.randint(2, min(setting.n, 12) + 2)
        pool = [Fraction(chance.randint(0, spread) - spread // 5, denominator) for _ in range(size)]
        if (profile := _profile(setting, pool, chance.randrange)) not in seen:
            seen.add(profile)
            if visit(profile) or len(seen) >= count or clock.remaining() < reserve or time.monotonic() > deadline:
                break
    return len(seen)
