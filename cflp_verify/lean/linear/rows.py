"""Reads a rational expression as a linear form in its unknowns, scaled just as `Term.linear` scales it in Lean."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from ..expressions import Expr, number

ONE = number(1)  # stands for the constant among the unknowns


@dataclass(frozen=True)
class Linear:
    """Whole coefficients over a denominator. `size` is the checker's bound on them, which ignores what cancels."""

    coefficients: dict[Expr, int]
    denominator: int = 1
    size: int = 1

    def __add__(self, other: Linear) -> Linear:
        total = {unknown: weight * other.denominator for unknown, weight in self.coefficients.items()}
        for unknown, weight in other.coefficients.items():
            total[unknown] = total.get(unknown, 0) + weight * self.denominator
        size = self.size * other.denominator + other.size * self.denominator
        return Linear(total, self.denominator * other.denominator, size)

    def times(self, factor: Fraction | int) -> Linear:
        scaled = {unknown: weight * factor.numerator for unknown, weight in self.coefficients.items()}
        return Linear(scaled, self.denominator * factor.denominator, self.size * abs(factor.numerator))


@cache
def constant(value: Expr) -> Fraction | None:
    """Return the value of an expression that is only arithmetic on numerals."""
    if value.op == "number":
        return Fraction(value.data)
    if value.op not in ("+", "-", "*", "/", "neg"):
        return None
    parts = [known for part in value.parts if (known := constant(part)) is not None]
    if len(parts) < len(value.parts):
        return None
    left, right = parts[0], parts[-1]
    quotient = left / right if right else right
    return {"+": left + right, "-": left - right, "*": left * right, "/": quotient, "neg": -left}[value.op]


def constructor(value: Expr) -> str:
    """Return the name of the `Term` that the checker takes the expression for."""
    if constant(value) is not None:
        return "num"
    if value.op == "*" and constant(value.parts[0]) is not None:
        return "mul"
    if value.op in ("*", "/") and constant(value.parts[1]) is not None:
        return "mulBy" if value.op == "*" else "div"
    return {"+": "add", "-": "sub", "neg": "neg"}.get(value.op, "var")


@cache
def linear(value: Expr) -> Linear:
    parts = value.parts
    match constructor(value):
        case "num":
            return Linear({ONE: 1}).times(constant(value) or 0)
        case "add":
            return linear(parts[0]) + linear(parts[1])
        case "sub":
            return linear(parts[0]) + linear(parts[1]).times(-1)
        case "neg":
            return linear(parts[0]).times(-1)
        case "mul":
            return linear(parts[1]).times(constant(parts[0]) or 0)
        case "mulBy":
            return linear(parts[0]).times(constant(parts[1]) or 0)
        case "div":
            return linear(parts[0]).times(constant(ONE / parts[1]) or 0)
    return Linear({value: 1})


def is_inequality(proposition: Expr) -> bool:
    return proposition.op in ("≤", "<") and proposition.parts[0].sort == "Rat"


@cache
def slack(inequality: Expr) -> Linear:
    """Return the right side less the left."""
    return linear(inequality.parts[1]) + linear(inequality.parts[0]).times(-1)
