"""Lean expressions over the rationals and the natural numbers, as trees that can be printed and substituted into.

Unlike terms, they are never simplified. Lean matches a lemma with a goal by unfolding definitions alone, so an
expression must keep the exact shape in which it was built.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce
from typing import Any, Literal

Sort = Literal["Rat", "Nat", "Prop"]

# For each infix operator, Lean's precedence for it and the least that its two operands need to go without brackets.
_INFIX = {
    "+": (65, 65, 66),
    "-": (65, 65, 66),
    "*": (70, 70, 71),
    "/": (70, 70, 71),
    "≤": (50, 51, 51),
    "<": (50, 51, 51),
    "=": (50, 51, 51),
    "∧": (35, 36, 35),
    "∨": (30, 31, 30),
    "→": (25, 26, 25),
}
_APPLICATION, _ATOM = 100, 101


@dataclass(frozen=True, eq=False, repr=False)
class Expr:
    """A Lean expression. Equal ones are the same object. By its `op`, it is:

    name              the Lean text in `data`, which is not looked into
    number            the fraction in `data`
    read              the function named `data`, such as the sorted reports, at the natural number that is its part
    + - * / neg       arithmetic. On natural numbers, subtraction stops at 0 and division rounds down
    max min abs dist  those functions
    if                its second part if its first holds, and else its third
    cast, floor       a natural number as a rational; a rational rounded down
    ≤ < = ∧ ∨ → ¬     a proposition
    """

    op: str
    parts: tuple[Expr, ...]
    data: Any
    sort: Sort

    def __add__(self, other: Operand) -> Expr:
        return _binary("+", self, other)

    def __sub__(self, other: Operand) -> Expr:
        return _binary("-", self, other)

    def __mul__(self, other: Operand) -> Expr:
        return _binary("*", self, other)

    def __rmul__(self, other: Operand) -> Expr:
        return _binary("*", other, self)

    def __truediv__(self, other: Operand) -> Expr:
        return _binary("/", self, other)

    def __neg__(self) -> Expr:
        return make("neg", (self,))

    def __abs__(self) -> Expr:
        return make("abs", (self,))

    def __le__(self, other: Operand) -> Expr:
        return _binary("≤", self, other, "Prop")

    def __lt__(self, other: Operand) -> Expr:
        return _binary("<", self, other, "Prop")

    def __ge__(self, other: Operand) -> Expr:
        return _binary("≤", other, self, "Prop")

    def __gt__(self, other: Operand) -> Expr:
        return _binary("<", other, self, "Prop")

    def equals(self, other: Operand) -> Expr:
        return _binary("=", self, other, "Prop")

    def __and__(self, other: Expr) -> Expr:
        return _binary("∧", self, other)

    def __or__(self, other: Expr) -> Expr:
        return _binary("∨", self, other)

    def __invert__(self) -> Expr:
        return make("¬", (self,), sort="Prop")

    def implies(self, other: Expr) -> Expr:
        return _binary("→", self, other)

    def __bool__(self) -> bool:
        raise TypeError("a Lean expression has no truth value")

    def __repr__(self) -> str:
        return _text(self)[0]

    @property
    def argument(self) -> str:
        """The text, in brackets unless it can follow a function without them."""
        return _at_least(_ATOM, self)


Operand = Expr | int | Fraction


def make(op: str, parts: tuple[Expr, ...] = (), data: Any = None, sort: Sort = "Rat") -> Expr:
    return _interned(op, parts, data, sort)


_interned = cache(Expr)


def name(text: str, sort: Sort = "Rat") -> Expr:
    """Return any Lean text as an unknown. It gets brackets when it is printed, unless it is one word."""
    return make("name", data=text, sort=sort)


def number(value: Operand, sort: Sort = "Rat") -> Expr:
    return value if isinstance(value, Expr) else make("number", data=Fraction(value), sort=sort)


def read(function: str, index: Operand) -> Expr:
    return make("read", (number(index, "Nat"),), function)


def _binary(op: str, left: Operand, right: Operand, result: Sort | None = None) -> Expr:
    sorts = {each.sort for each in (left, right) if isinstance(each, Expr)} or {"Rat"}
    if len(sorts) > 1:
        raise TypeError(f"{left} and {right} have different types")
    (sort,) = sorts
    return make(op, (number(left, sort), number(right, sort)), sort=result or sort)


def maximum(left: Operand, right: Operand) -> Expr:
    return _binary("max", left, right)


def minimum(left: Operand, right: Operand) -> Expr:
    return _binary("min", left, right)


def dist(left: Operand, right: Operand) -> Expr:
    return _binary("dist", left, right)


def ite(condition: Expr, then: Expr, otherwise: Expr) -> Expr:
    return make("if", (condition, then, otherwise), sort=then.sort)


def cast(size: Expr) -> Expr:
    return make("cast", (size,))


TRUE, FALSE = name("True", "Prop"), name("False", "Prop")


def all_of(propositions: Iterable[Expr]) -> Expr:
    return reduce(lambda rest, first: first & rest, list(propositions)[::-1] or [TRUE])


def any_of(propositions: Iterable[Expr]) -> Expr:
    return reduce(lambda rest, first: first | rest, list(propositions)[::-1] or [FALSE])


def listed(items: Iterable[object]) -> str:
    """Return the text of a Lean list."""
    return f"[{', '.join(map(str, items))}]"


def subexpressions(roots: Iterable[Expr]) -> list[Expr]:
    """Return every expression under the roots once, each after its parts."""
    found: dict[Expr, None] = {}

    def visit(expression: Expr) -> None:
        if expression not in found:
            for part in expression.parts:
                visit(part)
            found[expression] = None

    for root in roots:
        visit(root)
    return list(found)


def indices_read(function: str, roots: Iterable[Expr]) -> list[Expr]:
    return [each.parts[0] for each in subexpressions(roots) if each.op == "read" and each.data == function]


def substituted(root: Expr, replacement: Callable[[Expr], Expr | None]) -> Expr:
    """Return the expression with its parts replaced from the leaves up, wherever `replacement` gives another."""
    new: dict[Expr, Expr] = {}
    for each in subexpressions([root]):
        rebuilt = make(each.op, tuple(new[part] for part in each.parts), each.data, each.sort)
        replaced = replacement(rebuilt)
        new[each] = rebuilt if replaced is None else replaced
    return new[root]


def reading(root: Expr, function: str, value: Callable[[Expr], Expr]) -> Expr:
    """Return the expression with `value(index)` wherever it reads the function."""
    return substituted(root, lambda each: value(each.parts[0]) if (each.op, each.data) == ("read", function) else None)


def _at_least(precedence: int, expression: Expr) -> str:
    text, own = _text(expression)
    return text if own >= precedence else f"({text})"


@cache
def _is_constant(expression: Expr) -> bool:
    """Return whether nothing in the expression tells Lean its type."""
    parts = expression.parts[1:] if expression.op == "if" else expression.parts
    return expression.op not in ("name", "read", "cast", "floor", "dist", "abs") and all(map(_is_constant, parts))


@cache
def _text(expression: Expr) -> tuple[str, int]:
    """Return the text and its precedence."""
    op, parts, data = expression.op, expression.parts, expression.data
    if op in _INFIX:
        own, left, right = _INFIX[op]
        first = _at_least(left, parts[0])
        if op in "≤<=" and all(map(_is_constant, parts)):
            first = f"({parts[0]} : {parts[0].sort})"
        return f"{first} {op} {_at_least(right, parts[1])}", own
    match op:
        case "name":
            return data, 0 if " " in data else _ATOM
        case "number":
            return str(data), _ATOM if str(data).isdigit() else 65
        case "neg":
            return f"-{_at_least(_APPLICATION, parts[0])}", 65
        case "¬":
            return f"¬ {_at_least(_ATOM, parts[0])}", 40
        case "if":
            return f"if {parts[0]} then {parts[1]} else {parts[2]}", 0
        case "cast":
            return f"({parts[0]} : Rat)" if parts[0].op == "name" else f"(({parts[0]} : Nat) : Rat)", _ATOM
        case "floor":
            return f"(Rat.floor {parts[0].argument} : Rat)", _ATOM
    function = {"read": data, "abs": "Rat.abs"}.get(op, op)
    return " ".join([function, *(part.argument for part in parts)]), _APPLICATION
