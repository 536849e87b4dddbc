"""Generates axioms that compare a mechanism on a profile `x` and on a profile made from `x` and a number `d`."""

from dataclasses import dataclass
from fractions import Fraction
from random import Random

from ..trees import Tree, apply, name
from .programs import Program, X

_D = name("d")


@dataclass(frozen=True)
class Axiom:
    """A generated axiom: the `other` profile, and a `claim` about the outcomes `here`, on x, and `there`, on it."""

    other: tuple[Tree, ...]
    claim: Tree

    def source(self) -> str:
        other = ", ".join(entry.python() for entry in self.other)
        calls = f"    here, there = rule(x), rule([{other}])\n"
        return f"@axiom\ndef own_axiom(rule, x, d):\n{calls}    return {self.claim.python()}\n"


def random_axiom(random: Random, program: Program, n: int, capacitated: bool) -> Axiom:
    x, agent = tuple(X.at(i) for i in range(n)), random.randrange(n)
    is_lottery = any(draw.probability != 1 for draw in program.every_draw)
    field = "values" if is_lottery else random.choice(["values", "locations", "served_at"])
    here, there = (name(f"{call}.{field}").at(0 if field == "locations" else agent) for call in ("here", "there"))
    moved, distance = (*x[:agent], _D, *x[agent + 1 :]), apply("abs", _D - x[agent])
    options = [
        Axiom(tuple(each + _D for each in x), apply("==", there, here if field == "values" else here + _D)),
        Axiom(tuple(_D - each for each in x), apply("==", there, here if field == "values" else _D - here)),
        Axiom(moved, apply("or", apply("<", _D, x[agent]), apply(">=", there, here))),
        Axiom(moved, apply("<=", apply("abs", there - here), distance * Fraction(random.choice([1, 2, 4, 8]), 2))),
        Axiom(x[::-1], apply(random.choice(["==", "<="]), here, there)),
        Axiom((_D,) * n, apply("<=", there, apply("max", here, _D))),
    ]
    if not capacitated and all(draw.assignment is None for draw in program.every_draw):
        options += [Axiom((*x, extra), apply(random.choice(["<=", ">="]), there, here)) for extra in (_D, x[agent])]
    return random.choice(options)
