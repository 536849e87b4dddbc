"""Writes the parts of a proof that go along a chain: through its seeds, and one step to each side.

A chain is a `ChainRule`. Its seeds are the facilities placed first, and a step places another from its neighbour.
"""

from collections.abc import Callable
from itertools import pairwise

from .bands import AtBorder
from .expressions import FALSE, Expr, listed, number
from .known import Known, bullets, conjoined
from .rule import STEP_INDEX, STEP_NEIGHBOUR, ChainRule
from .translation import SORTED


def seeded_term(rule: ChainRule, known: Known) -> str:
    """Return the proof of `Seeded`."""
    m, count = rule.setting.m, number(len(rule.seeds), "Nat")
    return f"(Seeded.mk {known.omega(count > 0)} {known.omega(rule.first + count <= m)})"


def seed_start(rule: ChainRule, seed: int) -> Expr:
    """Return the first rank of a seed's block."""
    k = rule.setting.capacities[0]
    return k * rule.first + number(seed, "Nat") * k


def at_step(rule: ChainRule, known: Known, side: str, prove: Callable[[Known], list[str]]) -> list[str]:
    """Return the tactics that introduce a step to the "right" or the "left", and `prove` the rest if there is one."""
    j, k, m, count = STEP_INDEX, rule.setting.capacities[0], rule.setting.m, len(rule.seeds)
    if side == "right":
        sizes = [rule.first + count <= j, j < m, seed_start(rule, count) <= j * k, k + j * k <= k * m]
    else:
        sizes = [j < rule.first, k + j * k <= k * rule.first]
    known = known.with_sizes(*sizes)
    rest = [f"exact False.elim {known.omega(FALSE)}"] if known.follows(FALSE) else prove(known)
    return [f"intro {j} {STEP_NEIGHBOUR} {' '.join(f'(_ : {each})' for each in sizes)}", *rest]


def with_room(rule: ChainRule, known: Known) -> tuple[str, Known]:
    """Return the tactic that notes that the seeds' blocks are among the ranks, and what is then known."""
    k, m = rule.setting.capacities[0], rule.setting.m
    room = seed_start(rule, len(rule.seeds)) <= k * m
    return f"have _ : {room} := Seeded.room {k} {seeded_term(rule, known)}", known.with_sizes(room)


def chain_borders(rule: ChainRule, known: Known, holds: str, at_border: AtBorder) -> list[str]:
    """Return the tactics that prove of all neighbours in a chain that a function of a rank and two locations holds."""
    setting, j, y = rule.setting, STEP_INDEX, STEP_NEIGHBOUR
    k = setting.capacities[0]
    known.proof.modules.append("Links")
    room, known = with_room(rule, known)
    steps = " ".join(f"({side} := {setting.applied(f'step{side.title()}')} {SORTED})" for side in ("right", "left"))
    arguments = f"(k := {k}) (seeds := {listed(rule.seeds)}) {steps} (p := {holds})"
    seeds = [at_border(known, seed_start(rule, i + 1), *pair) for i, pair in enumerate(pairwise(rule.seeds))]
    cases = [
        conjoined(seeds),
        at_step(rule, known, "right", lambda known: at_border(known, j * k, y, rule.right)),
        at_step(rule, known, "left", lambda known: at_border(known, k + j * k, rule.left, y)),
    ]
    return [room, f"refine Linked.all {arguments} ⟨?_, ?_, ?_⟩ {seeded_term(rule, known)} rfl", *bullets(cases)]
