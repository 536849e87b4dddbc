"""Generates adversaries. After a first profile, each profile moves one agent of an earlier one, or swaps two."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from ..reference.answers import Answer, served
from ..reference.model import Profile, Setting
from ..trees import Tree, apply, name, tree

# The moved agent's position, where it is served, and `unknown.slack`.
AT, SERVED, SLACK = map(name, ("at", "served", "slack"))

_HEADER = """\
from fractions import Fraction

from cflp_verify import adversary


@adversary
def generated(unknown, setting):
    n, slack = setting.n, unknown.slack
"""


@dataclass(frozen=True)
class Move:
    """An adversary's step that moves one agent of an earlier profile.

    `agent` is an index, or "min" or "max" for whichever of the first two agents is served further left or right.
    """

    earlier: int
    agent: int | str
    to: Tree

    def lines(self) -> list[str]:
        x, y = f"x{self.earlier}", f"y{self.earlier}"
        agent = self.agent if isinstance(self.agent, int) else f"{y}.index({self.agent}({y}[:2]))"
        return [f"i = {agent}", f"x, at, served = list({x}), {x}[i], {y}[i]", f"x[i] = {self.to.python()}"]

    def profile(self, answers: Sequence[Answer], slack: Fraction) -> Profile:
        x, y = answers[self.earlier][0], served(answers[self.earlier])
        i = self.agent if isinstance(self.agent, int) else y.index((min if self.agent == "min" else max)(y[:2]))
        i %= len(x)
        return (*x[:i], self.to.value({"at": x[i], "served": y[i], "slack": slack}), *x[i + 1 :])


@dataclass(frozen=True)
class Swap:
    """An adversary's step that swaps the first and the last agent of an earlier profile."""

    earlier: int

    def lines(self) -> list[str]:
        return [f"x = list(x{self.earlier})", "x[0], x[-1] = x[-1], x[0]"]

    def profile(self, answers: Sequence[Answer], slack: Fraction) -> Profile:
        x = answers[self.earlier][0]
        return (x[-1], *x[1:-1], x[0])


@dataclass(frozen=True)
class Adversary:
    """A generated adversary for one setting: its first profile and its further steps."""

    first: tuple[Tree, ...]
    steps: tuple[Move | Swap, ...]

    def source(self) -> str:
        return _source(f"[{', '.join(each.python() for each in self.first)}]", self.steps)

    def next_question(self, slack: Fraction, answers: Sequence[Answer]) -> Profile | None:
        """Return the profile that the adversary asks after these answers, or None if it has finished."""
        if not answers:
            return tuple(position.value({"slack": slack}) for position in self.first)
        return self.steps[len(answers) - 1].profile(answers, slack) if len(answers) <= len(self.steps) else None


@dataclass(frozen=True)
class SizedAdversary:
    """A generated adversary for every n, which starts with `left` agents at 0 and the others at 2."""

    left: Tree
    steps: tuple[Move | Swap, ...]

    def source(self) -> str:
        left = self.left.python()
        return _source(f"[0] * ({left}) + [2] * (n - ({left}))", self.steps)

    def at(self, setting: Setting) -> Adversary:
        left = int(self.left.value({"n": setting.n}))
        return Adversary((tree(0),) * left + (tree(2),) * (setting.n - left), self.steps)


def _source(first: str, steps: Sequence[Move | Swap]) -> str:
    questions = [[f"x = {first}"], *(step.lines() for step in steps)]
    lines = [line for j, question in enumerate(questions) for line in (*question, f"x{j}, y{j} = x, unknown(x)")]
    return _HEADER + "".join(f"    {line}\n" for line in lines)


def random_sized_adversary(random: Random) -> SizedAdversary:
    n = name("n")
    steps = tuple(
        _step(random, [0, 0, -1, 1, "min", "max"], tree(1), asked) for asked in range(1, random.randint(2, 3))
    )
    return SizedAdversary(random.choice([tree(1), tree(1), tree(1), tree(2), n // 2 - 1, n // 2 + 1]), steps)


def random_adversary(random: Random, setting: Setting) -> Adversary:
    # A profile as small as the slack has an optimum below every constant estimate.
    unit = SLACK if random.random() < 0.15 else tree(1)
    left = random.choice([1, 1, random.randint(1, setting.n - 1)])
    first = [0] * left + [2] * (setting.n - left)
    if random.random() < 0.3:
        first[random.randrange(setting.n)] = random.choice([-1, 1, 3, 9])
    steps = tuple(
        _step(random, [0, 0, setting.n - 1, random.randrange(setting.n), "min", "max"], unit, asked)
        for asked in range(1, random.randint(2, 4))
    )
    return Adversary(tuple(unit * position for position in first), steps)


def _step(random: Random, agents: Sequence[int | str], unit: Tree, asked: int) -> Move | Swap:
    earlier = random.choice([0, asked - 1])
    if asked > 1 and random.random() < 0.2:
        return Swap(earlier)
    nudge = SLACK * Fraction(random.choice([-1, 1]), 100)
    targets = [SERVED + nudge, unit + nudge, (AT + SERVED) * Fraction(1, 2), unit * random.choice([-4, 1, 2])]
    targets += [SERVED * Fraction(1, 2) + unit + nudge, apply("if", apply("<", SERVED, unit), unit + nudge, SERVED)]
    if asked == 1 and random.random() < 0.6:  # the step from which most known bounds start
        return Move(0, 0, SERVED)
    return Move(earlier, random.choice(agents), random.choice([SERVED, SERVED, *targets]))
