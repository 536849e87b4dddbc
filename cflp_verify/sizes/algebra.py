"""Simplifying closed forms with sympy. Terms are translated node by node; no text is ever handed to it."""

import math
from typing import Any

import sympy

from ..symbolic.terms import Node
from .quotient import Quotient


def to_sympy(node: Node) -> Any:
    """Return the term as a sympy expression. A part that has no translation becomes a free symbol."""
    children = node.children
    if node.op == "sum":
        weights = [sympy.Rational(number.numerator, number.denominator) for number in node.data]
        return weights[0] + sum(w * to_sympy(atom) for w, atom in zip(weights[1:], children, strict=True))
    if node.op == "product":
        return math.prod(map(to_sympy, children))
    if node.op == "floor":
        return sympy.floor(to_sympy(children[0]) / node.data)
    if node.op == "var":
        return sympy.Symbol(node.data, integer=True) if node.integer else sympy.Symbol(node.data, positive=True)
    return sympy.Symbol(f"unknown{node.age}")  # an identity that holds for every value holds for this one


def closed_form(value: Quotient) -> Any:
    """Return the quotient as a sympy expression in lowest terms."""
    return sympy.cancel(to_sympy(value.top) / to_sympy(value.bottom))


def identical(left: Any, right: Any) -> bool:
    """Return whether two sympy expressions are the same rational function."""
    return bool(sympy.cancel(left - right) == 0)
