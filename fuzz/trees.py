"""Defines expression trees, which can be both printed and evaluated, so that the fuzzer never parses text."""

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

Operand: TypeAlias = "Tree | Fraction | int"

_INFIX: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "//": lambda a, b: Fraction(a // b),
    "%": operator.mod,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "and": operator.and_,
    "or": operator.or_,
}
_CALLS: dict[str, Callable[..., Any]] = {
    "min": min,
    "max": max,
    "abs": abs,
    "floor": lambda a: Fraction(math.floor(a)),
    "ceil": lambda a: Fraction(math.ceil(a)),
    "not": operator.not_,
}
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")


@dataclass(frozen=True)
class Tree:
    """An expression, as an operation and its operands.

    `op` is an operator, the name of a function, or one of these: "number" and "name", whose value is in `leaf`;
    "if", whose parts are the condition and the two branches; and "index", whose parts are a list and a place in it.
    """

    op: str
    parts: tuple["Tree", ...] = ()
    leaf: Any = None

    def __add__(self, other: Operand) -> "Tree":
        return apply("+", self, other)

    def __sub__(self, other: Operand) -> "Tree":
        return apply("-", self, other)

    def __mul__(self, other: Operand) -> "Tree":
        return apply("*", self, other)

    def __truediv__(self, other: Operand) -> "Tree":
        return apply("/", self, other)

    def __floordiv__(self, other: Operand) -> "Tree":
        return apply("//", self, other)

    def __mod__(self, other: Operand) -> "Tree":
        return apply("%", self, other)

    def at(self, place: Operand) -> "Tree":
        """Return the expression `self[place]`."""
        return apply("index", self, place)

    def value(self, names: Mapping[str, Any]) -> Any:
        """Evaluate the expression. A name may stand for another tree, as it does under `let` in a claim."""
        if self.op == "number":
            return self.leaf
        if self.op == "name":
            meaning = names[self.leaf]
            return meaning.value(names) if isinstance(meaning, Tree) else meaning
        if self.op == "if":
            return self.parts[1 if self.parts[0].value(names) else 2].value(names)
        values = [part.value(names) for part in self.parts]
        if self.op == "index":
            return values[0][int(values[1])]
        return (_INFIX.get(self.op) or _CALLS[self.op])(*values)

    def __str__(self) -> str:
        """Return the expression as a formula for a claim."""
        return self._text(lambda fraction: f"({fraction})")

    def python(self) -> str:
        """Return the expression as Python source."""
        return self._text(lambda fraction: f"Fraction({fraction.numerator}, {fraction.denominator})")

    def _text(self, show_fraction: Callable[[Fraction], str]) -> str:
        if self.op == "number":
            return str(self.leaf) if self.leaf.denominator == 1 else show_fraction(self.leaf)
        if self.op == "name":
            return str(self.leaf)
        bare = [part._text(show_fraction) for part in self.parts]
        if self.op == "index":
            return f"{bare[0]}[{bare[1]}]"
        if self.op in _CALLS:
            return f"{self.op}({', '.join(bare)})"
        compound = (*_INFIX, "if", "not")
        texts = [f"({text})" if part.op in compound else text for part, text in zip(self.parts, bare, strict=True)]
        return f"{texts[1]} if {texts[0]} else {texts[2]}" if self.op == "if" else f" {self.op} ".join(texts)


def tree(operand: Operand) -> Tree:
    return operand if isinstance(operand, Tree) else Tree("number", leaf=Fraction(operand))


def name(text: str) -> Tree:
    return Tree("name", leaf=text)


def apply(op: str, *operands: Operand) -> Tree:
    return Tree(op, tuple(map(tree, operands)))
