"""Chooses the profile that each attempt of the search starts from. Its agents stand in a few clusters."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from typing import NamedTuple

from ...model.numbers import Profile
from ...model.setting import Setting
from ...provers.problem import FixedSizeProblem

FAR = 1000
_MOST_SPLITS = 60
_MOST_PROFILES = 600
_LARGER_TRIED_FIRST = 24  # profiles with an extra cluster that are tried before any attempt looks further ahead


class Start(NamedTuple):
    """The first profile of an attempt, and how many steps the attempt looks ahead."""

    profile: Profile
    depth: int


def start_of(problem: FixedSizeProblem, attempt: int) -> Start | None:
    """Return how the attempt with this number starts, or None if no first profile meets the precondition."""
    setting = problem.setting
    mirror_is_alike = problem.terms.total is not None and not (setting.sites or problem.game.given)
    smallest, larger = (list(filter(problem.counts, each)) for each in _first_profiles(setting, mirror_is_alike))
    smallest = smallest or larger
    if not smallest:
        return None
    shallow = [*smallest, *larger[:_LARGER_TRIED_FIRST]]
    if attempt < len(shallow):
        return Start(shallow[attempt], 1)
    # Later attempts take turns: a deep one from a smallest profile, a deep one from a larger, and a shallow one.
    turn, kind = divmod(attempt - len(shallow), 3)
    if kind == 2 and _LARGER_TRIED_FIRST + turn < len(larger):
        return Start(larger[_LARGER_TRIED_FIRST + turn], 1)
    depth = 2 + turn // len(smallest) % max(setting.n - 1, 1)
    if kind == 0:
        return Start(smallest[turn % len(smallest)], depth)
    profiles = larger or smallest
    return Start(profiles[(turn * 7 + kind) % len(profiles)], depth)  # in strides, since neighbours are much alike


def _first_profiles(setting: Setting, mirror_is_alike: bool) -> tuple[list[Profile], list[Profile]]:
    """Return the profiles with as few clusters as can cost anything, and those with one cluster more."""
    fewest = 2 if setting.capacitated or setting.sites else setting.m + 1
    smallest = _with_clusters(setting, min(fewest, max(setting.n, 2)), mirror_is_alike)
    if not smallest:
        together = [(place,) * setting.n for places in _cluster_places(setting, 2) for place in places]
        smallest = list(filter(setting.admits, together))
    larger = _with_clusters(setting, fewest + 1, mirror_is_alike)
    if fewest > 2:
        larger += _with_clusters(setting, 2, mirror_is_alike)
    return smallest, larger


def _with_clusters(setting: Setting, count: int, mirror_is_alike: bool) -> list[Profile]:
    """Return profiles with so many clusters. If mirror images are alike, only one of each pair is kept."""
    found: dict[Profile, None] = {}
    for places in _cluster_places(setting, count):
        for profile in _splits(setting.n, places):
            mirrored = tuple(profile[0] + profile[-1] - position for position in reversed(profile))
            if setting.admits(profile) and not (mirror_is_alike and mirrored in found):
                found[profile] = None
    return list(found)[:_MOST_PROFILES]


def _cluster_places(setting: Setting, count: int) -> Iterator[list[Fraction]]:
    """Yield lists of `count` places for clusters: at and between sites, and in a few patterns that fit the domain."""
    sites = sorted(site for site in setting.sites if not isinstance(site, str))
    middles = [(left + right) / 2 for left, right in pairwise(sites)]
    yield from map(list, combinations(sorted([*sites[:4], *middles[:3]]), count))
    two_near = [0, 2, *(FAR * step for step in range(1, count - 1))]
    patterns = [[0, 2, 4], two_near, [0, 2, 6]] if count == 3 else [two_near]
    for pattern in patterns:
        low, high = setting.domain or (Fraction(0), Fraction(pattern[-1]))
        yield [low + (high - low) * Fraction(place, pattern[-1]) for place in pattern]
    if setting.domain and count == 2:
        low, high = setting.domain
        yield [low, (low + high) / 2]
        yield [(2 * low + high) / 3, (low + 2 * high) / 3]


def _splits(n: int, places: Sequence[Fraction]) -> Iterator[Profile]:
    """Yield the ways to split n agents among the places, with none left empty. For a large n, yield only some."""
    cuts: Sequence[int] = range(1, n)
    if n > _MOST_SPLITS:
        cuts = sorted({1, 2, *range(1, n, n // 20), n // 2, n // 2 + 1, n - 2, n - 1})
    for chosen in combinations(cuts, len(places) - 1):
        profile: list[Fraction] = []
        for place, (start, end) in zip(places, pairwise([0, *chosen, n]), strict=True):
            profile += [place] * (end - start)
        yield tuple(profile)
