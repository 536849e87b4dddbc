"""Building expressions as people write them: with min, abs, ==, sorted lists and slices, which terms do not have.

They are interned like terms, so `is` compares them, and a part that repeats is one object.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

from ..symbolic.terms import Rational

# Each comparison, by the signs that it allows the difference of its sides to have.
_SIGNS = {"<": {-1}, "<=": {-1, 0}, "==": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}
_OPPOSITES = {"<": ">=", "<=": ">", "==": "!="}
_OPPOSITES |= {second: first for first, second in _OPPOSITES.items()}
MIRRORED = {"<": ">", "<=": ">=", "==": "==", "!=": "!=", ">=": "<=", ">": "<"}


@dataclass(frozen=True, eq=False, repr=False)
class PrintedExpression:
    """A node of a printed expression. By its `op`, it is made of its `parts` and `data` as follows.

    number, name, truth  `data` itself
    alias                its part, always under the name `data`
    call                 the function `data`, of the parts
    list, tuple, star    the parts; a star stands for all the entries of its part
    index, slice         an entry of a list; the entries between the two bounds in `data`
    runs                 a list of whole numbers: `data` has each with how often it repeats
    sum                  the parts, each added or subtracted as `data` has 1 or -1
    *, /, //, **         arithmetic on two parts
    over                 a quotient that is 0 where its divisor is
    compare              the relation `data` between two parts
    and, or, if          connectives, and (test, then, otherwise)
    order                the indices of a list of `data` keys, in their stable order
    rank                 (order, item): where the item stands in the order
    by_agent             (table, order): for each of `data` agents, the table's entry at its rank
    each                 (probability, list): a pair of that probability with each entry
    """

    op: str
    parts: tuple["PrintedExpression", ...]
    data: Any
    exact: bool  # surely a fraction and no int, or a list of such, so that / does not make a float of it
    partial: bool  # it may fail, unless it is evaluated only where the function itself got that far
    size: int  # when written out, with no names
    lead: tuple[str, Rational]  # its first name, and the index that follows

    @property
    def key(self) -> tuple[Any, ...]:
        """A key for sorting, in an order that does not depend on which terms were made first."""
        return self.op == "number", self.op != "*", self.size, self.lead


def make(
    op: str, parts: tuple[PrintedExpression, ...] = (), data: Any = None, exact: bool = False, partial: bool = False
) -> PrintedExpression:
    """Return the one expression of this form. Give `exact` and `partial` only where the parts do not imply them."""
    return _interned(op, parts, data, exact, partial)


@cache
def _interned(
    op: str, parts: tuple[PrintedExpression, ...], data: Any, exact: bool, partial: bool
) -> PrintedExpression:
    size = 1 if op == "alias" else 1 + sum(part.size for part in parts)
    exact = exact or _is_exact(op, parts, data)
    return PrintedExpression(
        op, parts, data, exact, partial or any(p.partial for p in parts), size, _lead(op, parts, data)
    )


def _is_exact(op: str, parts: tuple[PrintedExpression, ...], data: Any) -> bool:
    """Return whether the parts make this expression surely a fraction, or a list of fractions."""
    match op:
        case "number":
            return bool(data.denominator != 1)
        case "sum" | "*" | "/":
            return any(part.exact for part in parts)
        case "alias" | "index" | "slice" | "star" | "**":
            return parts[0].exact
        case "if":
            return parts[1].exact and parts[2].exact
    keeps_types = op == "list" or (op == "call" and data in ("abs", "min", "max", "sum", "sorted"))
    return keeps_types and all(part.exact for part in parts)


def _lead(op: str, parts: tuple[PrintedExpression, ...], data: Any) -> tuple[str, Rational]:
    """Return the first name in the expression and the index that follows it, by which expressions are sorted."""
    if op in ("name", "alias", "number"):
        return ("", data) if op == "number" else (data, 0)
    if op == "index" and parts[1].op == "number":
        return parts[0].lead[0], parts[1].data
    return next((part.lead for part in parts if part.lead[0]), ("", 0))


def number(value: Rational) -> PrintedExpression:
    return make("number", data=Fraction(value))


def name(text: str, exact: bool = False) -> PrintedExpression:
    return make("name", data=text, exact=exact)


def alias(text: str, value: PrintedExpression) -> PrintedExpression:
    """Return the value under a fixed name, which is defined at the top of the function."""
    return make("alias", (value,), text)


def call(function: str, *arguments: PrintedExpression) -> PrintedExpression:
    return make("call", arguments, function)


def entry(entries: PrintedExpression, index: PrintedExpression | int) -> PrintedExpression:
    return make("index", (entries, number(index) if isinstance(index, int) else index))


def compare(left: PrintedExpression, relation: str, right: PrintedExpression) -> PrintedExpression:
    return make("compare", (left, right), relation)


def scaled(factor: Rational, value: PrintedExpression) -> PrintedExpression:
    """Return a positive factor times the value, written so that it stays exact."""
    if factor.denominator != 1 and not value.exact:
        return make("*", (number(factor), value))
    value = value if factor.numerator == 1 else make("*", (number(factor.numerator), value))
    return value if factor.denominator == 1 else make("/", (value, number(factor.denominator)))


def negation(test: PrintedExpression) -> PrintedExpression:
    if test.op == "truth":
        return make("truth", data=not test.data)
    if test.op == "compare":
        return make("compare", test.parts, _OPPOSITES[test.data])
    return joined("or" if test.op == "and" else "and", map(negation, test.parts))


def reads_better_negated(test: PrintedExpression) -> bool:
    """Return whether the test is an "or" or a "!=", whose negation is simpler to read."""
    return test.op == "or" or test.data == "!="


def choice(test: PrintedExpression, then: PrintedExpression, otherwise: PrintedExpression) -> PrintedExpression:
    """Return the conditional expression, with its sides swapped if the negated test reads better."""
    return make("if", (negation(test), otherwise, then) if reads_better_negated(test) else (test, then, otherwise))


def joined(op: str, tests: Iterable[PrintedExpression]) -> PrintedExpression:
    """Return the "and" or the "or" of some tests, in their order. Two comparisons of the same sides become one."""
    flattened: list[PrintedExpression] = []
    for test in tests:
        flattened += test.parts if test.op == op else [test]
    kept: dict[object, PrintedExpression] = {}
    for test in flattened:
        sides = test.parts if test.op == "compare" else test
        if sides not in kept:
            kept[sides] = test
        elif both := _combined(op, kept[sides], test):
            kept[sides] = both
        else:
            kept[test] = test
    if not kept:
        return make("truth", data=op == "and")
    return make(op, tuple(kept.values())) if len(kept) > 1 else next(iter(kept.values()))


def _combined(op: str, first: PrintedExpression, second: PrintedExpression) -> PrintedExpression | None:
    """Return the one comparison that is the "and" or the "or" of two with the same sides, if there is one."""
    if first is second:
        return first
    one, other = _SIGNS[first.data], _SIGNS[second.data]
    signs = one & other if op == "and" else one | other
    return next((make("compare", first.parts, each) for each in _SIGNS if _SIGNS[each] == signs), None)


def subexpressions(roots: Sequence[PrintedExpression]) -> list[PrintedExpression]:
    """Return every expression under the roots, each after its parts, from left to right."""
    found: dict[PrintedExpression, None] = {}
    pending = [(root, False) for root in reversed(roots)]
    while pending:
        expression, parts_done = pending.pop()
        if parts_done:
            found[expression] = None
        elif expression not in found:
            pending += [(expression, True), *((part, False) for part in reversed(expression.parts))]
    return list(found)
