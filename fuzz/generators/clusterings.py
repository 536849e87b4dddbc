"""Generates mechanisms that choose among the ways to group the agents. Unlike most code, these have finite ratios."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial, reduce
from itertools import pairwise, product
from random import Random

from ..reference.model import Setting
from ..trees import Tree, apply, tree
from .programs import Draw, Program, S

Grouping = tuple[int, ...]  # the facility of each rank


def random_clustering(random: Random, setting: Setting) -> Program:
    """Return a mechanism that picks the grouping with the least weighted spread.

    The weights are uneven, so it errs more against some groupings than others, and each of them matters to its ratio.
    """
    groupings = list(_groupings(setting))
    scores = [_spread(grouping) * random.choice([1, 1, 2, 5]) for grouping in groupings]
    draws = [(_draw(random, setting, grouping),) for grouping in groupings]
    branches = tuple(
        (apply("<=", score, reduce(partial(apply, "min"), scores[index + 1 :])), draws[index])
        for index, score in enumerate(scores[:-1])
    )
    return Program("sorted", "blocks" if setting.capacitated else "free", draws[-1], branches)


def _groupings(setting: Setting) -> Iterator[Grouping]:
    """Yield a feasible grouping for each way to cut the ranks into as many runs as there can be."""
    seen = set()
    for grouping in filter(setting.has_room_for, product(range(setting.m), repeat=setting.n)):
        cuts = tuple(a != b for a, b in pairwise(grouping))
        if sum(cuts) + 1 == len(set(grouping)) == min(setting.m, setting.n) and cuts not in seen:
            seen.add(cuts)
            yield grouping


def _ranks(grouping: Grouping, facility: int) -> list[int]:
    return [rank for rank, used in enumerate(grouping) if used == facility] or [0]


def _spread(grouping: Grouping) -> Tree:
    """Return the sum of the groups' widths."""
    runs = [_ranks(grouping, facility) for facility in sorted(set(grouping))]
    return sum((S.at(run[-1]) - S.at(run[0]) for run in runs if run[1:]), tree(0))


def _draw(random: Random, setting: Setting, grouping: Grouping) -> Draw:
    def within(run: list[int]) -> Tree:
        one, other = S.at(random.choice(run)), S.at(random.choice(run))
        return random.choice([one, one, (one + other) * Fraction(1, 2), one * 2 - other])

    locations = tuple(within(_ranks(grouping, facility)) for facility in range(setting.m))
    return Draw(locations, grouping if setting.capacitated else None)
