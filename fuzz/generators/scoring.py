"""Generates preferences and objectives: the built-in ones, and those that a user might write."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from ..trees import Tree, apply, name, tree

POSITION, SERVED_AT, LOCATIONS, VALUES = map(name, ("position", "served_at", "locations", "values"))


@dataclass(frozen=True)
class Scorer:
    """A generated preference or objective.

    With no `built_in` name, it is written out as Python for cflp-verify. An empty `goal` is left to its default.
    """

    body: Tree
    goal: str = ""
    built_in: str = ""
    signed: bool = False  # it may be negative
    jumps: bool = False  # a tie between two facilities matters, so that an optimum may not be attained


def _total(parts: Sequence[Tree]) -> Tree:
    return sum(parts[1:], parts[0])


def _extreme(which: str, parts: Sequence[Tree]) -> Tree:
    return apply(which, *parts) if len(parts) > 1 else parts[0]


def random_preference(random: Random, m: int, bounded: bool, parameter: Tree | None) -> Scorer:
    """Return a cost or a utility. A utility is drawn only if facilities are `bounded`, so that its optimum exists."""
    gap, distances = POSITION - SERVED_AT, [apply("abs", POSITION - LOCATIONS.at(j)) for j in range(m)]
    distance = apply("abs", gap)
    costs = [
        Scorer(distance, built_in="distance"),
        Scorer(distance, built_in="distance"),
        Scorer(_total(distances), built_in="total-distance"),
        Scorer(_extreme("max", distances), built_in="farthest"),
        Scorer(apply("max", gap * 2, gap * -1), jumps=True),
        Scorer(apply("min", distance, 1), "min"),
        Scorer(apply("max", distance - Fraction(1, 4), 0)),
        Scorer(distance + 1),
        Scorer(distance + distances[-1]),
        Scorer(_extreme("min", distances)),
        Scorer(apply("abs", distance - Fraction(1, 2))),
        Scorer(apply("if", apply(random.choice(["<", "<="]), POSITION, Fraction(1, 2)), distance * 2, distance)),
    ]
    utilities = [
        *[Scorer(tree(1) - distance, "max", "closeness", signed=True), Scorer(distance, "max", "obnoxious")] * 2,
        Scorer(_total(distances), "max"),
        Scorer(apply("max", tree(1) - distance, 0), "max"),
        Scorer(distances[0] - distances[-1] * 2, "max", signed=True),
        Scorer(apply("if", apply("<=", distance, Fraction(1, 4)), 1, 0), "max"),
    ]
    if parameter and random.random() < 0.3:
        return Scorer(random.choice([apply("abs", gap + parameter), distance + apply("abs", parameter)]), jumps=True)
    return random.choice(utilities if bounded and random.random() < 0.5 else costs)


def random_objective(random: Random, n: int, is_utility: bool, has_sites: bool) -> Scorer:
    values, x = [VALUES.at(i) for i in range(n)], name("x")
    total, opposite = _total(values), "min" if is_utility else "max"
    favoured = random.choice(values)
    options = [
        *[Scorer(total, built_in="social"), Scorer(_extreme("max", values), built_in="max")] * 2,
        Scorer(_extreme("min", values), built_in="least"),
        Scorer(total + favoured * 2),
        Scorer(favoured),
        Scorer(apply("max", values[0], _total(values[1:]))),
        Scorer(apply("min", values[-1] * 2, _total(values[:-1])), "max" if is_utility else "min"),
        Scorer(_total([apply("if", apply("<=", x.at(i), x.at(0)), v * 2, v) for i, v in enumerate(values)])),
        Scorer(_extreme("max", values) + _extreme("min", values)),
        Scorer(tree(6) - total, opposite, signed=True),
    ]
    if has_sites:  # among finitely many outcomes, any objective has an optimum
        options += [Scorer(total, opposite), Scorer(_extreme("max", values) - _extreme("min", values), "min")]
    if random.random() < 0.04:  # rarely, since it often takes all the time that there is
        return Scorer(_total([value * value for value in values]), built_in="squares")
    return random.choice(options)
