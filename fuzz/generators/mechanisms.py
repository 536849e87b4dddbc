"""Generates mechanisms for one small setting: known truthful shapes, near misses of them, and arbitrary code."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate
from random import Random

from ..reference.model import Setting
from ..trees import COMPARISONS, Tree, apply, tree
from .clusterings import random_clustering
from .programs import Draw, Draws, Program, S, X

HALF = Fraction(1, 2)
_CONSTANTS = (tree(0), tree(1), tree(HALF))
_CAPACITIES = (
    (1, 1),
    (2, 1),
    (1, 2),
    (2, 2),
    (2, 2),
    (3, 1),
    (2, 3),
    (3, 2),
    (1, 1, 1),
    (1, 2, 1),
    (2, 1, 2),
    (2, 2, 1),
)


def random_setting(random: Random) -> Setting:
    domain = random.choice([None, None, None, None, (0, 1), (-1, 3)])
    if random.random() < 0.35:
        n = random.randint(2, 4)
        return Setting(n, (n,) * random.choice([1, 1, 2]), False, domain)
    capacities = random.choice(_CAPACITIES)
    return Setting(max(2, sum(capacities) - random.choice([0, 0, 1])), capacities, True, domain)


def small_setting(random: Random) -> Setting:
    """Return a setting that is small enough to try every rival outcome on a grid."""
    while True:
        setting = random_setting(random)
        if setting.m <= 2 and setting.n + setting.m <= 5:
            return setting


def random_mechanism(random: Random, setting: Setting) -> Program:
    if random.random() < 0.25:
        return random_clustering(random, setting)
    reports = random.choice(["sorted", "by_agent"])
    rule = random.choice(["nearest", "blocks"] if setting.capacitated else ["free", "free", "nearest"])
    builder = _MechanismBuilder(
        random, setting, reports == "by_agent" and random.random() < 0.5, explicit=random.random() < 0.2
    )
    branches = tuple((builder.condition(), builder.draws()) for _ in range(random.choice([0, 0, 0, 1])))
    return Program(reports, rule, builder.draws(), branches)


@dataclass(frozen=True)
class _MechanismBuilder:
    """A source of random outcomes and conditions for one mechanism.

    If `reads_agents`, they may read a report by its agent, and not only by its rank. If `explicit`, outcomes carry
    their own assignment.
    """

    random: Random
    setting: Setting
    reads_agents: bool
    explicit: bool

    def draws(self) -> Draws:
        if self.random.random() < 0.8:
            return (self._draw(),)
        chance = self.random.choice([HALF, Fraction(1, 3), Fraction(1, 4)])
        return replace(self._draw(), probability=chance), replace(self._draw(), probability=1 - chance)

    def condition(self) -> Tree:
        return apply(self.random.choice(COMPARISONS), self._arbitrary(1), self._arbitrary(1))

    def _draw(self) -> Draw:
        shapes: list[Callable[[], list[Tree]]] = [self._together, self._percentiles, self._within_blocks]
        shapes += [self._propagated] * 3 if self.setting.capacitated else [self._percentiles]
        locations = self.random.choice(shapes)()
        if self.random.random() < 0.3:
            locations[self.random.randrange(self.setting.m)] = self._arbitrary(2)
        if self.random.random() < 0.1:
            locations.reverse()
        return Draw(tuple(locations), self._assignment() if self.explicit else None)

    def _assignment(self) -> tuple[int, ...]:
        slots = [facility for facility, room in enumerate(self.setting.capacities) for _ in range(room)]
        if self.random.random() < 0.2:
            slots.append(0)  # Facility 0 may then be overfilled.
        chosen = self.random.sample(slots, self.setting.n)
        return tuple(sorted(chosen) if self.random.random() < 0.5 else chosen)

    def _report(self) -> Tree:
        source = X if self.reads_agents and self.random.random() < 0.6 else S
        return source.at(self.random.randrange(-1, self.setting.n))

    def _generalised_median(self) -> Tree:
        if self.random.random() < 0.6:
            return self._report()
        return apply("max", self._report(), apply("min", self._report(), self.random.choice(_CONSTANTS)))

    def _together(self) -> list[Tree]:
        return [self._generalised_median()] * self.setting.m

    def _percentiles(self) -> list[Tree]:
        return [self._generalised_median() for _ in range(self.setting.m)]

    def _blocks(self) -> list[tuple[int, int]]:
        """Return the first and the last rank of each facility's block."""
        ends, last = list(accumulate(self.setting.capacities)), self.setting.n - 1
        return [(min(start, last), min(end - 1, last)) for start, end in zip([0, *ends], ends, strict=False)]

    def _within_blocks(self) -> list[Tree]:
        return [S.at(self.random.randint(*block)) for block in self._blocks()]

    def _propagated(self) -> list[Tree]:
        """Return locations that each mirror their neighbour in the border between blocks, so that ties abound."""
        blocks, locations = self._blocks(), self._within_blocks()
        start = self.random.randrange(self.setting.m)
        for j in range(start + 1, self.setting.m):
            locations[j] = apply("max", S.at(blocks[j][0]), S.at(blocks[j - 1][1]) * 2 - locations[j - 1])
        for j in reversed(range(start)):
            locations[j] = apply("min", S.at(blocks[j][1]), S.at(blocks[j + 1][0]) * 2 - locations[j + 1])
        return locations

    def _arbitrary(self, depth: int) -> Tree:
        if depth == 0 or self.random.random() < 0.2:
            return self._report() if self.random.random() < 0.85 else self.random.choice(_CONSTANTS)
        a, b = self._arbitrary(depth - 1), self._arbitrary(depth - 1)
        spread = apply("abs", a - b)
        return self.random.choice(
            [(a + b) * HALF, a * 2 - b, a + 1, apply("min", a, b), apply("max", a, b), a + apply("min", spread, 1)]
        )
