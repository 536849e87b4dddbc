"""Parsing and evaluating formulas such as `k*floor(m/2) + 1`. The text is interpreted, and never run as code."""

import ast
import math
import operator
import re
import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from ..model import limits
from ..model.errors import InputError, unknown_name
from ..model.float_rule import from_float
from ..model.numbers import read_number
from .surd import square_root

Tree = tuple[Any, ...]  # an operation, then its operands
Lookup = Callable[[str], Any]

_SPELLINGS = {"^": "**", "−": "-", "–": "-", "×": "*", "·": "*", "≥": ">=", "≤": "<=", "≠": "!=", "∞": "inf"}
_SPELLINGS |= {"⌊": "floor(", "⌋": ")", "⌈": "ceil(", "⌉": ")", "{": "(", "}": ")"}
_BINARY = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.Div: "truediv",
    ast.FloorDiv: "floordiv",
    ast.Mod: "mod",
}
_RELATIONS = {ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge", ast.Eq: "eq", ast.NotEq: "ne"}
_FUNCTIONS: dict[str, Callable[..., Any]] = {"floor": math.floor, "ceil": math.ceil, "ceiling": math.ceil}
_FUNCTIONS |= {"abs": abs, "sqrt": square_root, "min": min, "max": max}
_CONDITIONS = {*_RELATIONS.values(), "and", "or", "not"}
_ROUNDING = ("floor", "ceil", "ceiling", "floordiv", "mod")
_INFINITIES = ("inf", "infinity", "oo")
INFINITY: Tree = ("inf",)


class Extent(NamedTuple):
    """The names and the size of a formula, once its definitions are written out.

    `rounded_names` are those inside a floor, a ceiling or a remainder. `power` is its nested exponents, multiplied.
    """

    names: frozenset[str] = frozenset()
    rounded_names: frozenset[str] = frozenset()
    size: int = 1
    depth: int = 1
    power: int = 1


@dataclass(frozen=True)
class Expression:
    """A formula that a user wrote, as text and as a parsed tree.

    `spellings` are the names as they were typed. `parts` are the definitions that were put in for names.
    """

    text: str
    tree: Tree
    spellings: frozenset[str] = field(default=frozenset(), compare=False)
    parts: tuple["Expression", ...] = field(default=(), compare=False, repr=False)

    def __str__(self) -> str:
        return self.text

    @cached_property
    def extent(self) -> Extent:
        return _extent(self.tree, {id(part.tree): part.extent for part in self.parts})

    @property
    def names(self) -> frozenset[str]:
        return self.extent.names

    def require_names(self, known: Collection[str]) -> None:
        """Refuse the formula if it uses a name that is not known."""
        if unknown := self.names.difference(known):
            raise InputError(f"in {self.text!r}: " + unknown_name("name", min(unknown), known))

    def value(self, lookup: Lookup) -> Any:
        """Return the value when `lookup` gives the names, as fractions or as anything that computes like them."""
        try:
            return _evaluate(self.tree, lookup)
        except ZeroDivisionError:
            raise InputError(f"{self.text!r} divides by zero") from None
        except InputError as error:
            raise InputError(f"in {self.text!r}: {error}") from None

    def replacing(self, definitions: Mapping[str, "Expression"]) -> "Expression":
        """Return the formula with these definitions put in for its names. Its text stays as it was typed."""
        used = {name: definitions[name] for name in self.names if name in definitions}
        if self.tree[0] != "name" and (infinite := [name for name in used if used[name].tree == INFINITY]):
            raise InputError(f"in {self.text!r}: {infinite[0]} is inf, which can only stand on its own")

        def rewrite(tree: Tree) -> Tree:
            if tree[0] == "name":
                return used[tree[1]].tree if tree[1] in used else tree
            return tree if tree[0] == "number" else (tree[0], *map(rewrite, tree[1:]))

        return replace(self, tree=rewrite(self.tree), parts=tuple(used.values())) if used else self


def constant(value: int | Fraction) -> Expression:
    return Expression(str(value), ("number", Fraction(value)))


def combined(operation: str, operands: Sequence[Expression]) -> Expression:
    """Return the "sum" or the "max" of some formulas, or the "mul" of two."""
    tree = (operation, *(operand.tree for operand in operands)) if operands[1:] else operands[0].tree
    return Expression(f"{operation}({', '.join(map(str, operands))})", tree, parts=tuple(operands))


def parse(written: object, condition: bool = False) -> Expression:
    """Read a formula or, with `condition`, a comparison. In a condition, commas mean "and"."""
    if isinstance(written, Expression):
        return written
    if isinstance(written, float) and math.isfinite(written):
        written = from_float(written)
    text = " ".join(str(written).split())
    if len(text) > limits.EXPRESSION_LENGTH:
        raise InputError(f"a formula is longer than the limit of {limits.EXPRESSION_LENGTH:,} characters")
    source = re.sub(r"(?<=[\w)])(?=[⌊⌈])", "*", text.lower())
    source = re.sub(r"(?<![<>=!])=(?!=)", "==", source.translate(str.maketrans(_SPELLINGS)))
    if source in _INFINITIES and not condition:
        return Expression(text, INFINITY)
    try:
        with warnings.catch_warnings(action="ignore"):
            syntax = ast.parse(source, mode="eval").body
        tree = _read(syntax, source, condition, 0)
    except (SyntaxError, RecursionError, MemoryError):
        hint = "; write products with *, as in 2*k" if re.search(r"[\d)] ?[a-z(]", source) else ""
        raise InputError(f"cannot read the formula {text!r}{hint}") from None
    except ValueError as error:
        raise InputError(f"cannot read the formula {text!r}: {error}") from None
    names = _extent(tree, {}).names
    spellings = frozenset(word for word in re.findall(r"(?<![\w.])[^\W\d]\w*", text) if word.lower() in names)
    return Expression(text, tree, spellings)


def _read(node: ast.expr, source: str, condition: bool, depth: int) -> Tree:
    """Turn Python's syntax into a tree. `condition` says whether a truth value or a number is needed here."""
    if depth > limits.EXPRESSION_DEPTH:
        raise InputError(f"it is nested more than {limits.EXPRESSION_DEPTH} deep")

    def number(child: ast.expr) -> Tree:
        return _read(child, source, False, depth + 1)

    def truth(child: ast.expr) -> Tree:
        return _read(child, source, True, depth + 1)

    tree: Tree
    match node:
        case ast.Constant(value=int() | float()):
            tree = ("number", read_number(ast.get_source_segment(source, node)))
        case ast.Name(id=name) if name in _INFINITIES:
            raise InputError(f"{name} can only stand on its own")
        case ast.Name(id=name) if re.fullmatch(r"[a-z][a-z0-9_]*", name) and name not in ("true", "false", "none"):
            tree = ("name", name)
        case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
            tree = ("sub" if isinstance(node.op, ast.USub) else "add", ("number", Fraction(0)), number(node.operand))
        case ast.BinOp(op=ast.Pow()):
            tree = _power(number(node.left), number(node.right))
        case ast.BinOp() if type(node.op) in _BINARY:
            tree = (_BINARY[type(node.op)], number(node.left), number(node.right))
        case ast.Call(func=ast.Name(id=name), keywords=[]):
            _check_call(name, len(node.args))
            tree = (name, *map(number, node.args))
        case ast.IfExp():
            tree = ("if", truth(node.test), number(node.body), number(node.orelse))
        case ast.Compare() if all(type(relation) in _RELATIONS for relation in node.ops):
            sides = pairwise(map(number, [node.left, *node.comparators]))
            tree = ("and", *((_RELATIONS[type(op)], *pair) for op, pair in zip(node.ops, sides, strict=True)))
        case ast.BoolOp():
            tree = ("and" if isinstance(node.op, ast.And) else "or", *map(truth, node.values))
        case ast.Tuple(elts=[_, *_]) if condition:
            tree = ("and", *map(truth, node.elts))
        case ast.UnaryOp(op=ast.Not()):
            tree = ("not", truth(node.operand))
        case ast.Tuple():
            raise InputError("it has a stray comma; write decimals with a point")
        case _:
            raise InputError(f"only numbers, names, arithmetic, comparisons and {', '.join(_FUNCTIONS)} are allowed")
    if (tree[0] in _CONDITIONS) != condition:
        raise InputError("a comparison is needed here" if condition else "a number is needed here, not a comparison")
    return tree


def _check_call(function: str, arguments: int) -> None:
    if function not in _FUNCTIONS:
        raise InputError(unknown_name("function", function, _FUNCTIONS))
    fits = arguments >= 2 if function in ("min", "max") else arguments == 1
    if not fits:
        raise InputError(f"{function} has the wrong number of arguments")


def _power(base: Tree, exponent: Tree) -> Tree:
    size = None if _extent(exponent, {}).names else Expression("the exponent", exponent).value(Fraction)
    nested = _extent(base, {}).power
    if not isinstance(size, Fraction) or size.denominator != 1 or abs(size) * nested > limits.EXPONENT:
        raise InputError(f"exponents must be whole numbers of at most {limits.EXPONENT}, nested ones multiplied")
    return ("pow", base, ("number", size))


def _extent(tree: Tree, known: Mapping[int, Extent]) -> Extent:
    """Measure a tree. The shared definitions in `known` are not entered, so the work is that of the text alone."""
    if id(tree) in known:
        return known[id(tree)]
    if tree[0] in ("name", "number", "inf"):
        return Extent(frozenset(tree[1:] if tree[0] == "name" else ()))
    names, rounded, sizes, depths, powers = zip(*(_extent(operand, known) for operand in tree[1:]), strict=True)
    return Extent(
        frozenset().union(*names),
        frozenset().union(*(names if tree[0] in _ROUNDING else rounded)),
        1 + sum(sizes),
        1 + max(depths),
        max(powers) * (max(1, abs(int(tree[2][1]))) if tree[0] == "pow" else 1),
    )


def _evaluate(tree: Tree, lookup: Lookup) -> Any:
    operation, *operands = tree
    values = (_evaluate(operand, lookup) for operand in operands)
    match operation:
        case "number":
            return operands[0]
        case "inf":
            return math.inf
        case "name":
            result = lookup(operands[0])
        case "and":
            return all(values)
        case "or":
            return any(values)
        case "not":
            return not next(values)
        case "sum":
            result = sum(values)
        case "if":
            return _evaluate(operands[1] if next(values) else operands[2], lookup)
        case "pow":
            base, exponent = values
            result = math.prod([base] * abs(int(exponent)), start=Fraction(1))
            result = 1 / result if exponent < 0 else result
        case _:
            try:
                result = (_FUNCTIONS.get(operation) or getattr(operator, operation))(*values)
            except TypeError:
                raise InputError("a square root can only be added, scaled and compared") from None
    return Fraction(result) if type(result) is int else result
