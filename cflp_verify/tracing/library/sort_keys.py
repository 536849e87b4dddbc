"""Turns the keys of a sort into an `Order`, whose formulas say which item has which rank."""

import ast
import dataclasses
import inspect
import linecache
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from types import FunctionType
from typing import Any

from ...model.user_code import is_followed_code
from ...symbolic import terms
from ...symbolic.orders import Order
from ...symbolic.terms import Term
from ..lazy.values import LazyChoice, is_index, is_stored_attribute
from ..numbers.positions import rational
from ..numbers.symbolic import OrderedReal, SymbolicReal, terms_in_any_order
from ..runs import current
from ..source.rewriting import is_one_expression
from ..source.syntax import parse

_NUMBERS = {SymbolicReal, OrderedReal, int, bool, Fraction}


@cache
def _shape(_kind: int, _length: int) -> object:
    """Return a marker for a kind of nesting. Keys are compared field by field only where their markers are the same."""
    return object()


def _is_generated(method: Any) -> bool:
    """Return whether a method was generated, as by `dataclass`, and not written by the user."""
    return str(inspect.unwrap(method).__code__.co_filename) == "<string>"


def _fields(key: Any) -> list[Any]:
    """Return the flat list of fields by which a key is compared, from the left."""
    owners = {next(each for each in type(key).__mro__ if name in vars(each)) for name in ("__lt__", "__gt__", "__eq__")}
    if len(owners) > 1:
        return [key]
    (owner,) = owners
    if owner in (tuple, list):
        return [_shape(id(owner), len(key)), *(field for part in key for field in _fields(part))]
    if getattr(vars(owner).get("__dataclass_params__"), "order", False) and _is_generated(owner.__eq__):
        return [
            _shape(id(type(key)), 0),
            *_fields([getattr(key, each.name) for each in dataclasses.fields(owner) if each.compare]),
        ]
    return [key]


def _is_rational(field: Any) -> bool:
    return is_index(field) or type(field) in (bool, Fraction)


def _column(fields: Sequence[Any]) -> list[Term] | None:
    """Return terms that are ordered as one field of all the keys is, or None if there are none."""
    if all(isinstance(field, SymbolicReal) or _is_rational(field) for field in fields):
        return [
            field._term if isinstance(field, SymbolicReal) else terms.term(rational(field) or 0) for field in fields
        ]
    if all(type(field) is str for field in fields) or all(isinstance(f, int | float) and f == f for f in fields):
        ranks = {field: rank for rank, field in enumerate(sorted(set(fields)))}
        return [terms.term(ranks[field]) for field in fields]
    return None


def has_its_own_order(item: Any) -> bool:
    """Return whether an item, or a part of it, is compared by a `__lt__` that the user wrote."""
    if isinstance(item, LazyChoice) or type(item) in (tuple, list):
        return any(map(has_its_own_order, item._values if isinstance(item, LazyChoice) else item))
    method = type(item).__lt__
    return (
        type(method) is FunctionType
        and is_followed_code(method.__code__, method.__globals__)
        and not _is_generated(method)
    )


def _attributes(side: ast.expr, owner: str) -> list[str] | None:
    """Return the names in `owner.a` or `(owner.a, owner.b)`, and None for any other expression."""
    parts = side.elts if isinstance(side, ast.Tuple) else [side]
    names = [each.attr for each in parts if isinstance(each, ast.Attribute) and getattr(each.value, "id", "") == owner]
    return names if len(names) == len(parts) and not any(name.startswith("__") for name in names) else None


def _compared_attributes(method: Any) -> list[str] | None:
    """Return the attributes compared by a `__lt__` that says only `return self.a < other.a`, or the same of tuples."""
    if type(method) is not FunctionType or not is_one_expression(code := method.__code__) or code.co_argcount != 2:
        return None
    for node in ast.walk(parse("".join(linecache.getlines(code.co_filename)))):
        if isinstance(node, ast.FunctionDef) and (node.name, node.lineno) == (code.co_name, code.co_firstlineno):
            match node.body[-1]:
                case ast.Return(ast.Compare(left, [ast.Lt()], [right])) if type(left) is type(right):
                    own, others = map(_attributes, (left, right), code.co_varnames)
                    return own if own == others else None
    return None


def _as_compared(keys: Sequence[Any], by_greater: bool) -> Sequence[Any]:
    """Return records with a simple `__lt__` as the tuples that it compares, and any other keys as they are.

    `by_greater` is for `max`, which asks for `__gt__` first.
    """
    kind = type(keys[0])
    names = _compared_attributes(kind.__lt__)
    if not names or (by_greater and kind.__gt__ is not object.__gt__):  # type: ignore[operator]
        return keys
    if not all(type(key) is kind and is_stored_attribute(key, name) for key in keys for name in names):
        return keys
    return [tuple(getattr(key, name) for name in names) for key in keys]


def order_of(keys: Sequence[Any], descending: bool, by_greater: bool = False) -> Order | None:
    """Return the order of the keys as formulas, or None if Python must compare them, and so branch.

    See lemma "Sorting by key".
    """
    if not current().tracing or len(keys) < 2 or len({type(key) for key in keys} - _NUMBERS) > 1:
        return None
    rows = list(map(_fields, _as_compared(keys, by_greater)))
    if len(set(map(len, rows))) > 1 or not any(isinstance(field, SymbolicReal) for row in rows for field in row):
        return None
    fields = [each for each in zip(*rows, strict=True) if any(field is not each[0] for field in each)]
    columns = [column for column in map(_column, fields) if column is not None]
    if not columns or len(columns) < len(fields):
        return None
    sign = -1 if descending else 1
    firsts = terms_in_any_order([SymbolicReal(term) for term in columns[0]])
    negated = terms_in_any_order([SymbolicReal(-term) for term in columns[0]])
    if firsts == columns[0] and negated != [-term for term in firsts]:  # a key of -v
        firsts = [-term for term in negated]
    return Order(
        [[sign * term for term in row] for row in zip(*columns, strict=True)], [sign * term for term in firsts]
    )
