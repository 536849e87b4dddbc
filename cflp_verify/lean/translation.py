"""Translates the provers' terms and formulas into Lean expressions, and back."""

import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cache, reduce
from operator import add, mul, sub
from typing import Any

from ..symbolic import terms
from ..symbolic.profile import AGENT
from ..symbolic.terms import Atom, Formula, Node, Rational, Term
from . import expressions
from .errors import NoCertificate
from .expressions import Expr, Sort, cast, dist, ite, make, maximum, minimum, number, read

SORTED, BY_AGENT = "x", "report"  # the functions through which a rule reads the reports


class Translator:
    """A translator from terms into Lean. `variables` gives the expression for each variable's name.

    Sizes are natural numbers in Lean, where subtraction stops at 0. `entails` says whether a condition on the sizes
    always holds, so that no subtraction is written where that could change a value.
    """

    def __init__(self, variables: Mapping[str, Expr], entails: Callable[[Formula], bool]) -> None:
        self._variables = variables
        self._entails = entails
        self._atoms: dict[tuple[Node, Sort], tuple[int, Expr]] = {}

    def value(self, term: Term) -> Expr:
        """Return the term as a rational."""
        return _difference(*self._addends(term, "Rat"), "Rat")

    def size(self, term: Term) -> Expr:
        """Return an integer term as a natural number. It must not be negative where it is used."""
        return _difference(*self._addends(term, "Nat"), "Nat")

    def condition(self, formula: Formula) -> Expr:
        holds = formula.op != "not"
        inner = formula if holds else ~formula
        if inner.op == "and":
            if holds:
                return expressions.all_of(map(self.condition, inner.children))
            return expressions.any_of(self.condition(~part) for part in inner.children)
        if inner.op != "le":
            raise NoCertificate("the rule has a condition that cannot be written in Lean")
        (term,) = inner.children
        if term.integer:
            term = term if holds else 1 - term
            left, right = (_difference(side, [], "Nat") for side in self._addends(term, "Nat", lower_floors=False))
            return left <= right
        left, right = (_difference(side, [], "Rat") for side in self._addends(term, "Rat"))
        return left <= right if holds else right < left

    def _addends(self, term: Term, sort: Sort, lower_floors: bool = True) -> tuple[list[Expr], list[Expr]]:
        """Return what is added and what is subtracted."""
        signed: list[tuple[Rational, Expr]] = []
        constant = term.constant
        for atom, weight in term.parts:
            sign, factor = self._atom(atom, sort)
            # Terms hold (k - 1) // 2 as (k + 1) // 2 - 1.
            may_lower = lower_floors and sort == "Nat" and atom.op == "floor" and 0 < weight <= -constant
            if may_lower and self._entails(atom.children[0] >= atom.data):
                factor = self.size(atom.children[0] - atom.data) / atom.data
                constant += weight
            signed.append((sign * weight, _scaled(abs(Fraction(weight)), factor)))
        signed.sort(key=lambda addend: (len(str(addend[1])), str(addend[1])))  # whichever term was made first
        signed.append((constant, number(abs(Fraction(constant)), sort)))
        return [each for weight, each in signed if weight > 0], [each for weight, each in signed if weight < 0]

    def _atom(self, atom: Atom, sort: Sort) -> tuple[int, Expr]:
        """Return a sign and an expression whose product is the atom."""
        if (atom, sort) not in self._atoms:
            self._atoms[atom, sort] = self._translated(atom, sort)
        return self._atoms[atom, sort]

    def _translated(self, atom: Atom, sort: Sort) -> tuple[int, Expr]:
        part = self.value if sort == "Rat" else self._natural
        match atom.op, atom.children:
            case (("var" | "floor"), _) if atom.integer and sort == "Rat":
                return 1, cast(self._atom(atom, "Nat")[1])
            case "var", _ if atom.data in self._variables:
                return 1, self._variables[atom.data]
            case "var", _ if atom.data.startswith(AGENT):
                return 1, read(BY_AGENT, int(atom.data.removeprefix(AGENT)))
            case "read", (rank,):
                return 1, read(SORTED, self.size(rank))
            case "max", (one, other) if one is -other:
                return 1, self._absolute(min(one, other, key=lambda each: str(self.value(each))), sort)
            case "max", options:
                negated = sum(weight for option in options for _, weight in self._signed(option, sort)) < 0
                values = sorted((part(-each if negated else each) for each in options), key=_by_text)
                return (-1, reduce(minimum, values)) if negated else (1, reduce(maximum, values))
            case "ite", (condition, then, otherwise):
                return 1, ite(self.condition(condition), part(then), part(otherwise))
            case "floor", (top,):
                return 1, self._natural(top) / atom.data
            case "real_floor", (inside,):
                return 1, make("floor", (self.value(inside),))
            case "inverse", (divisor,):
                return 1, number(1) / self.value(divisor)
            case "product", factors:
                signs, parts = zip(*(self._atom(each, sort) for each in factors), strict=True)
                return reduce(mul, signs), reduce(mul, sorted(parts, key=_by_text))
        raise NoCertificate("the rule has a value that cannot be written in Lean")

    def _signed(self, term: Term, sort: Sort) -> list[tuple[Atom, Rational]]:
        """Return the term's atoms with the weights that they are written with."""
        return [(atom, self._atom(atom, sort)[0] * weight) for atom, weight in term.parts]

    def _absolute(self, term: Term, sort: Sort) -> Expr:
        added, subtracted = (_difference(side, [], sort) for side in self._addends(term, sort, lower_floors=False))
        if sort == "Nat":
            return maximum(added - subtracted, subtracted - added)
        return dist(*sorted([added, subtracted], key=_by_text))

    def _natural(self, term: Term) -> Expr:
        if not self._entails(term >= 0):
            raise NoCertificate("the rule computes with a size that may be negative")
        return self.size(term)


def _by_text(expression: Expr) -> tuple[int, str]:
    return len(str(expression)), str(expression)


def _scaled(weight: Rational, value: Expr) -> Expr:
    product = value if weight.numerator == 1 else weight.numerator * value
    return product if weight.denominator == 1 else product / weight.denominator


def _difference(added: Sequence[Expr], subtracted: Sequence[Expr], sort: Sort) -> Expr:
    """Return the sum with all its subtractions last, so that on natural numbers none stops at 0 too soon."""
    if added:
        return reduce(sub, subtracted, reduce(add, added))
    if subtracted and sort == "Rat":
        return reduce(sub, subtracted[1:], -subtracted[0])
    return number(0, sort)


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": add,
    "*": mul,
    "neg": Term.__neg__,
    "abs": abs,
    "dist": lambda left, right: abs(left - right),
    "max": lambda *options: terms.maximum(options),
    "min": lambda *options: terms.minimum(options),
    "if": terms.ite,
    "cast": lambda size: size,
    "floor": terms.real_floor,
    "≤": Term.__le__,
    "<": Term.__lt__,
    "=": Term.equals,
    "∧": Formula.__and__,
    "∨": Formula.__or__,
    "→": Formula.implies,
    "¬": Formula.__invert__,
}


def _symbol(text: object) -> str:
    """Return a name for the solver, which takes no spaces, brackets or primes."""
    return re.sub(r"\W", lambda odd: f"__{ord(odd[0]):x}_", str(text), flags=re.ASCII)


@cache
def meaning(expression: Expr) -> Any:
    """Return the term or formula that the expression means, for asking the solver about it.

    A variable is named by its Lean text. Every function that is read, but `BY_AGENT`, is taken to ascend.
    """
    return operation(expression, [meaning(part) for part in expression.parts])


def operation(expression: Expr, parts: Sequence[Any]) -> Any:
    """Return what the expression means if its parts mean these."""
    match expression.op, expression.sort:
        case "name", "Prop":
            return {"True": terms.TRUE, "False": terms.FALSE}.get(expression.data, terms.flag(_symbol(expression)))
        case "name", sort:
            return terms.integer(_symbol(expression)) if sort == "Nat" else terms.real(_symbol(expression))
        case "number", _:
            return terms.term(expression.data)
        case "read", _ if expression.data == BY_AGENT:
            return terms.real(_symbol(expression))
        case "read", _:
            return terms.read(_symbol(expression.data), *parts)
        case "-", "Nat":
            difference = parts[0] - parts[1]
            return terms.ite(difference >= 0, difference, 0)
        case "-", _:
            return parts[0] - parts[1]
        case "/", "Nat":
            return terms.floor(parts[0] * (1 / Fraction(parts[1].constant)))
        case "/", _:
            return parts[0] * terms.inverse(parts[1])
    return _OPERATIONS[expression.op](*parts)
