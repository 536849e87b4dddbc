"""Checks claims about worst-case instances that are right at one size, and may or may not be at all the others."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from random import Random
from typing import Any

from cflp_verify import Verdict

from ..case import Case
from ..checkers.closed_forms import check_statement, sizes_to_try
from ..generators.families import Family, Sizes
from ..generators.formulas import near_miss
from ..generators.programs import FIRST, Draw, N, Program, S
from ..reference.optimum import COSTS, optimum
from ..trees import Tree, apply, name, tree


@dataclass(frozen=True)
class _Group:
    """A group of agents in an instance: how many, where they stand, and where mechanism and optimum serve them."""

    size: Tree
    at: Fraction
    served_at: Fraction
    optimum_at: Fraction


def run(case: Case) -> None:
    random, cost = case.random, case.random.choice(COSTS)
    family, written_setting, blocks = _random_shape(random)
    program = _random_program(random, family)
    tried = sizes_to_try(family.names, family.where)
    tried = [sizes for sizes in tried if family.n.value(sizes) <= 100]
    groups = _groups_at(random, family, program, blocks, cost, random.choice(tried[:3]))
    paid, best = (_cost(groups, place, cost) for place in ("served_at", "optimum_at"))
    equals = paid / best if random.random() < 0.85 else near_miss(random, paid / best, family.names)

    def holds(sizes: Sizes) -> bool:
        setting, names = family.at(sizes), sizes | {"n": family.n.value(sizes)}
        agents = [group for group in groups for _ in range(int(group.size.value(names)))]
        profile = tuple(agent.at for agent in agents)
        (allocation,) = program.runner(setting)(profile)
        served = Counter((position, allocation.served_at(agent, position)) for agent, position in enumerate(profile))
        as_described = served == Counter((agent.at, agent.served_at) for agent in agents)
        optimal = optimum(setting, profile, cost) == best.value(names)
        return as_described and optimal and equals.value(names) == (paid / best).value(names)

    case.write_function(program.source())
    claim = {"property": "instance", "mechanism": "generated.py:generated", "cost": cost, "setting": written_setting}
    (result,) = case.ask_claims([claim | {"where": family.where, "groups": list(map(vars, groups)), "equals": equals}])
    # Where the tool says that it only sampled the function, it has not claimed the other sizes.
    if not (result.verdict is Verdict.PROVED and "sampled" in str(result.setting)):
        check_statement(case, result, tried, family.where, holds)


def _random_shape(random: Random) -> tuple[Family, dict[str, Any], list[list[Tree]]]:
    """Return a family, its setting as a claim writes it, and the positive sizes of each facility's groups."""
    a, b, d, k, n = map(name, "abdkn")
    one, wide = tree(1), apply(">=", a, 2)
    uses_n = random.random() < 0.4
    shapes: list[tuple[Family, dict[str, Any], list[list[Tree]]]] = [
        (
            Family(("k",), k * 2, 2, (k, k), apply(">=", k, 2)),
            {"m": 2, "k": k},
            [[k - 1, one], [n - k if uses_n else k]],
        ),
        (Family(("a", "b"), a + b, 2, (a, b), wide), {"capacities": [a, b]}, [[a - 1, one], [n - a if uses_n else b]]),
    ]
    # One group's median is optimal only while it is the largest: always, up to some size, or in a narrow range.
    for names, sizes in ((("a", "b"), [a, b]), (("a", "b"), [a, b + 11]), (("a", "b", "d"), [a, b, d])):
        total = _total(sizes)
        where = random.choice([wide, apply(">", a * 2, total), apply("<", a * 2, total)])
        last = n - _total(sizes[:-1]) if uses_n else sizes[-1]
        where = apply("and", where, apply(">=", name(names[-1]), 1))
        shapes.append((Family(names, total, 1, (), where), {"n": total}, [[*sizes[:-1], last]]))
    return random.choice(shapes)


def _random_program(random: Random, family: Family) -> Program:
    options = [(tree(0), tree(-1)), (FIRST - 1, FIRST), (FIRST - 1, tree(-1))]
    ranks = random.sample(options if family.m == 2 else [(tree(0),), (tree(-1),), (N // 2,), (N // 12,)], 2)
    usual, unusual = ((Draw(tuple(map(S.at, each))),) for each in ranks)
    test = apply(random.choice([">", "=="]), N, random.choice([6, 24, 26, 36]))
    branches = ((test, unusual),) if random.random() < 0.4 else ()
    return Program("sorted", "blocks" if family.capacities else "free", usual, branches)


def _groups_at(
    random: Random, family: Family, program: Program, blocks: list[list[Tree]], cost: str, sizes: Sizes
) -> list[_Group]:
    """Return groups that are served as the mechanism serves them at these sizes.

    In the claimed optimum, each is served from the centre of its block.
    """
    names, flat = sizes | {"n": family.n.value(sizes)}, [size for block in blocks for size in block]
    gaps = [random.choice([0, 1, 2] if index > 1 else [1, 2]) for index in range(len(flat))]
    positions, counts = list(map(Fraction, accumulate(gaps))), [int(size.value(names)) for size in flat]
    profile = tuple(position for position, count in zip(positions, counts, strict=True) for _ in range(count))
    (allocation,) = program.runner(family.at(sizes))(profile)
    starts = list(accumulate(counts, initial=0))
    groups: list[_Group] = []
    for block in blocks:
        indices = range(len(groups), len(groups) + len(block))
        members = profile[starts[indices.start] : starts[indices.stop]]
        centre = members[(len(members) - 1) // 2] if cost == "social" else (members[0] + members[-1]) / 2
        groups += [
            _Group(flat[i], positions[i], allocation.served_at(starts[i], positions[i]), centre) for i in indices
        ]
    return groups


def _cost(groups: list[_Group], place: str, cost: str) -> Tree:
    distances = [(group.size, abs(group.at - getattr(group, place))) for group in groups]
    if cost == "max":
        return tree(max(distance for _, distance in distances))
    return _total([size * distance for size, distance in distances])


def _total(parts: list[Tree]) -> Tree:
    return sum(parts[1:], parts[0])
