"""Generates chains: mechanisms that place each facility from the one before, as `outward` does."""

from dataclasses import dataclass
from fractions import Fraction
from random import Random

from ..reference.model import Setting
from ..trees import Tree, apply, name, tree
from .programs import Draw, Program, S

M, K, J, PREVIOUS = map(name, "mkjy")

_SOURCE = """\
from fractions import Fraction

from cflp_verify import mechanism, outward


@mechanism(reports="sorted", assign="blocks")
def generated(s, setting):
    m, k = setting.m, setting.k
    return outward(
        setting,
        {first},
        [{seeds}],
        right=lambda j, y: {right},
        left=lambda j, y: {left},
    )
"""


@dataclass(frozen=True)
class Chain:
    """A generated chain, which is written with `outward` for cflp-verify and unrolled at one m for the reference.

    `seeds` are the ranks of the first facilities, counted from the start of block `first`. `right` and `left` place
    facility J from the location PREVIOUS of its inner neighbour.
    """

    first: Tree
    seeds: tuple[Tree, ...]
    right: Tree
    left: Tree

    def source(self) -> str:
        seeds = ", ".join(S.at(K * self.first + rank).python() for rank in self.seeds)
        return _SOURCE.format(
            first=self.first.python(), seeds=seeds, right=self.right.python(), left=self.left.python()
        )

    def unrolled(self, setting: Setting, explicit: bool = False) -> Program:
        """Return the chain at one setting, with a formula for each facility.

        An `explicit` assignment keeps cflp-verify from seeing the blocks, and so from using its reductions for chains.
        """
        m, k = setting.m, setting.capacities[0]
        sizes, first = {"m": tree(m), "k": tree(k)}, int(self.first.value({"m": Fraction(m)}))
        locations = [_substituted(S.at(K * first + rank), sizes) for rank in self.seeds]
        for j in range(first + len(self.seeds), m):
            locations.append(_substituted(self.right, sizes | {"j": tree(j), "y": locations[-1]}))
        for j in reversed(range(first)):
            locations.insert(0, _substituted(self.left, sizes | {"j": tree(j), "y": locations[0]}))
        blocks = tuple(agent // k for agent in range(setting.n))
        return Program("sorted", "blocks", (Draw(tuple(locations), blocks if explicit else None),))


def _substituted(formula: Tree, meanings: dict[str, Tree]) -> Tree:
    if formula.op == "name":
        return meanings.get(formula.leaf, formula)
    return Tree(formula.op, tuple(_substituted(part, meanings) for part in formula.parts), formula.leaf)


def random_chain(random: Random) -> Chain:
    """Return a truthful chain, often spoiled by a different rule at one facility, or from one facility on."""
    if random.random() < 0.3:
        first, seeds = random.choice([tree(0), M // 2 - 1]), [K - 1, K]
    else:
        first, seeds = random.choice([tree(0), M - 1, (M - 1) // 2]), [random.choice([tree(0), K - 1, (K - 1) // 2])]
    links = {side: _reflection(side, Fraction(1)) for side in (1, -1)}
    if random.random() < 0.7:
        side = random.choice([1, -1])
        place = random.choice([tree(3), tree(4), M - 1] if side > 0 else [tree(0), tree(1), M - 5])
        odd = _odd_link(random, side)
        links[side] = apply("if", apply(random.choice(["==", "==", ">="]), J, place), odd, links[side])
    return Chain(first, tuple(seeds), links[1], links[-1])


def _ends(side: int) -> tuple[Tree, Tree, Tree]:
    """Return the outer end of the previous block, and the inner and outer ends of this one. `side` is 1 or -1."""
    inner = K * J if side > 0 else K * J + K - 1
    return S.at(inner - side), S.at(inner), S.at(inner + (K - 1) * side)


def _reflection(side: int, stretch: Fraction, start: Tree | None = None) -> Tree:
    """Return the step of the propagating mechanisms, with the previous facility's distance scaled by `stretch`."""
    last, inner, _ = _ends(side)
    mirrored = last + apply("abs", PREVIOUS - last) * (stretch * side)
    return apply("max" if side > 0 else "min", start or inner, mirrored)


def _odd_link(random: Random, side: int) -> Tree:
    """Return a step that differs from that of the propagating mechanisms."""
    last, inner, outer = _ends(side)
    stretched = [_reflection(side, Fraction(stretch, 4)) for stretch in (2, 3, 5, 8)]
    one_sided = apply("max" if side > 0 else "min", inner, last * 2 - PREVIOUS)
    return random.choice([*stretched, one_sided, _reflection(side, Fraction(1), outer), inner, outer, PREVIOUS])
