"""Writes one generated mechanism in the different ways in which users write."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from random import Random

from ..trees import Tree, name
from .programs import Draw, Draws, Program

_HEADER = """\
import random
from fractions import Fraction
{numpy}
from cflp_verify import Lottery, Outcome, mechanism


@mechanism(reports="{reports}", assign="{rule}")
def generated(x, setting):
    n, first, last = len(x), setting.capacities[0], setting.capacities[-1]
"""


@dataclass(frozen=True)
class Style:
    """A way to write a mechanism, given as a template for each part of its source."""

    setup: str = "s = sorted(x)"
    ranked: str = "s[{}]"
    calls: Mapping[str, str] = field(default_factory=dict)
    floats: bool = False
    locations: str = "[{}]"
    lottery: str = "Lottery([({p}, {a}), (1 - {p}, {b})])"

    def source(self, program: Program) -> str:
        lines = [self.setup]
        lines += [f"if {self._text(test)}:\n        return {self._returned(draws)}" for test, draws in program.branches]
        body = "".join(f"    {line}\n" for line in [*lines, f"return {self._returned(program.draws)}"])
        numpy = "\nimport numpy as np\n" if "np." in body else ""
        return _HEADER.format(numpy=numpy, reports=program.reports, rule=program.assignment_rule) + body

    def _returned(self, draws: Draws) -> str:
        if len(draws) == 1:
            return self._outcome(draws[0])
        (a, b), chance = map(self._outcome, draws), draws[0].probability
        shares = {"some": chance.numerator, "rest": chance.denominator - chance.numerator, "all": chance.denominator}
        return self.lottery.format(a=a, b=b, p=self._number(chance), **shares)

    def _outcome(self, draw: Draw) -> str:
        locations = self.locations.format(", ".join(map(self._text, draw.locations)))
        return locations if draw.assignment is None else f"Outcome({locations}, {list(draw.assignment)})"

    def _number(self, number: Fraction) -> str:
        return repr(float(number)) if self.floats else Tree("number", leaf=number).python()

    def _text(self, node: Tree) -> str:
        if node.op == "number":
            return self._number(node.leaf)
        if node.op == "index":
            return self.ranked.format(node.parts[1].python()) if node.parts[0].leaf == "s" else node.python()
        parts = [self._text(part) for part in node.parts]
        if node.op in self.calls and self.calls[node.op].count("{}") == len(parts):
            return self.calls[node.op].format(*parts)
        if node.op == "name":
            return node.python()
        text = Tree(node.op, tuple(map(name, parts))).python()
        return text if text.startswith(f"{node.op}(") else f"({text})"


_NUMPY = {"min": "np.minimum({}, {})", "max": "np.maximum({}, {})", "abs": "np.abs({})"}
_REDUCTIONS = {"min": "np.min([{}, {}])", "max": "np.array([{}, {}]).max()", "*": "np.multiply({}, {})"}
_KEYED = {"min": "max([{}, {}], key=lambda v: -v)", "max": "sorted([({}, 0), ({}, 1)])[-1][0]"}
STYLES: dict[str, tuple[Style, ...]] = {
    "numpy": (
        Style("s = np.sort(np.array(x, dtype=float))", calls=_NUMPY, floats=True, locations="np.array([{}])"),
        Style("x = np.asarray(x)", "np.partition(x, {0})[{0}]", _REDUCTIONS),
        Style("s = -np.sort(-np.array(x))[::-1]", calls=_NUMPY, locations="np.array([{}], dtype=float)"),
    ),
    "floats": (Style(floats=True), Style("s = sorted(float(v) for v in x)", floats=True)),
    "indices": (
        Style("order = sorted(range(n), key=lambda i: x[i])", "x[order[{}]]"),
        Style("order = np.argsort(x)", "x[order[{}]]"),
        Style("s = np.array(x)[np.argsort(np.array(x), kind='stable')]"),
    ),
    "records": (
        Style("pairs = sorted((v, i) for i, v in enumerate(x))", "pairs[{}][0]", _KEYED),
        Style("rows = sorted(({'at': v} for v in x), key=lambda row: row['at'])", "rows[{}]['at']"),
        Style("pairs = sorted(enumerate(x), key=lambda pair: pair[1], reverse=True)", "pairs[~({})][1]", _KEYED),
    ),
    "filters": (
        Style(ranked="max(v for v in x if v <= s[{}])"),
        Style("a = np.array(x); s = np.sort(a)", "a[a >= s[{}]].min()"),
        Style("pass", "min(v for v in x if len([w for w in x if w <= v]) > ({}) % n)"),
    ),
    "sampling": (
        Style(lottery="random.choice([{a}] * {some} + [{b}] * {rest})"),
        Style(lottery="random.choices([{a}, {b}], weights=[{some}, {rest}])[0]"),
        Style(lottery="{a} if random.random() < {p} else {b}", floats=True),
        Style(lottery="{a} if np.random.randint({all}) < {some} else {b}"),
    ),
}


def random_styles(random: Random, program: Program, count: int) -> dict[str, Style]:
    """Return `count` styles by name. For a lottery, one of them always draws at random instead of listing outcomes."""
    chosen = random.sample([each for each in STYLES if each != "sampling"], count)
    if any(draw.probability != 1 for draw in program.every_draw):
        chosen[0] = "sampling"
    return {each: random.choice(STYLES[each]) for each in chosen}
