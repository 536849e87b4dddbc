"""Generates settings with symbolic sizes, and mechanisms that compute their ranks from the sizes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from random import Random
from typing import Any

from ..reference.model import Setting
from ..trees import Tree, apply, name, tree
from .programs import FIRST, LAST, Draw, Draws, N, Program, S

Sizes = dict[str, Fraction]
HALF = Fraction(1, 2)


@dataclass(frozen=True)
class Family:
    """A family of settings, with one member for each value of the symbolic sizes `names` that satisfies `where`."""

    names: tuple[str, ...]
    n: Tree
    m: int
    capacities: tuple[Tree, ...]  # empty where there are none
    where: Tree

    def keywords(self) -> dict[str, Any]:
        facilities = {"capacities": list(map(str, self.capacities))} if self.capacities else {"m": self.m}
        return {"n": str(self.n), **facilities, "where": str(self.where)}

    def within(self, condition: Tree) -> "Family":
        return replace(self, where=apply("and", self.where, condition))

    def at(self, sizes: Mapping[str, Fraction]) -> Setting:
        n = int(self.n.value(sizes))
        capacities = tuple(int(capacity.value(sizes)) for capacity in self.capacities)
        return Setting(n, capacities or (n,) * self.m, bool(capacities))

    def members(self, largest_n: int) -> list[Sizes]:
        """Return the sizes of the members with at most `largest_n` agents, the smallest first."""
        rows = product(map(Fraction, range(1, largest_n + 1)), repeat=len(self.names))
        allowed = filter(self.where.value, (dict(zip(self.names, row, strict=True)) for row in rows))
        return sorted((sizes for sizes in allowed if self.n.value(sizes) <= largest_n), key=self.n.value)


def random_family(random: Random) -> Family:
    n, k, c, a, b = map(name, "nkcab")
    least = random.randint(1, 3)
    one_facility = Family(("n",), n, 1, (), apply(">=", n, least))
    two_equal = Family(("k",), k * 2, 2, (k, k), apply(">=", k, least))
    others = [
        Family(("n",), n, 2, (), apply(">", n, least)),
        Family(("k",), k * 3, 3, (k, k, k), apply(">=", k, least)),
        Family(("k",), k * 2 + 1, 2, (k + 1, k), apply(">=", k, least)),
        Family(("n", "c"), n, 2, (c, c), apply("and", apply(">=", c * 2, n), apply("<", c, n))),
        Family(("a", "b"), a + b, 2, (a, b), apply(">=", a, b)),
    ]
    return random.choice([one_facility] * 4 + [two_equal] * 2 + others)


def random_sized_mechanism(random: Random, family: Family, threshold: int) -> Program:
    """Return a mechanism that may change its rule near n = `threshold`, to catch a proof that trusts small sizes."""
    rule = random.choice(["blocks", "blocks", "nearest"]) if family.capacities else "free"
    tests = [apply(op, N, threshold) for op in ("<=", "<=", "==", ">", ">")] + [
        apply("==", N % random.randint(2, 3), 0)
    ]
    branches = tuple((random.choice(tests), _draws(random, family)) for _ in range(random.choice([0, 1, 1])))
    return Program(random.choice(["sorted", "by_agent"]), rule, _draws(random, family), branches)


def _draws(random: Random, family: Family) -> Draws:
    if random.random() < 0.1:
        return tuple(Draw(_locations(random, family), probability=HALF) for _ in range(2))
    return (Draw(_locations(random, family)),)


def _locations(random: Random, family: Family) -> tuple[Tree, ...]:
    if not family.capacities:
        if family.m == 2 and random.random() < 0.6:
            return S.at(0), S.at(-1)
        return tuple(_anywhere(random) for _ in range(family.m))
    inner = random.random() < 0.5
    left = S.at(FIRST - 1 if inner else random.choice([tree(0), FIRST // 2, FIRST - 1, N - LAST - 1, FIRST - 2]))
    right = S.at(N - LAST if inner else random.choice([tree(-1), N - LAST, FIRST, N - 1 - LAST // 2]))
    if family.m == 2:
        return left, right
    middle = S.at(FIRST + FIRST // 2)
    if inner:
        return (
            apply("min", left, S.at(FIRST) * 2 - middle),
            middle,
            apply("max", right, S.at(N - LAST - 1) * 2 - middle),
        )
    return left, middle, right


def _anywhere(random: Random) -> Tree:
    ranks = [tree(0), tree(-1), N - 1, N // 2, (N - 1) // 2, N // 3, N * 2 // 3, tree(1), N - 2, N // 2 - 2]
    one, other = (S.at(random.choice(ranks)) for _ in range(2))
    never_quite_leftmost = apply("min", S.at(0) + 1, (S.at(0) + S.at(-1)) * HALF)  # its ratios are not attained
    phantom = apply("max", S.at(0), apply("min", one, 0))
    return random.choice([one, one, one, (one + other) * HALF, never_quite_leftmost, never_quite_leftmost, phantom])
