"""Writes terms and facts as a paper would, with ε for the slack and a short name for each answer."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import groupby
from typing import Any

from ...symbolic import terms
from ...symbolic.terms import Atom, Formula, Rational, Term
from ..variables import SLACK, TermProfile

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_MIRRORED = {"≤": "≥", ">": "<", "=": "=", "≠": "≠"}


def indexed(letter: str, index: int) -> str:
    return letter + str(index).translate(_SUBSCRIPTS)


def number(value: Rational) -> str:
    return str(value).replace("-", "−")


def listed(items: Iterable[str], connective: str = "and") -> str:
    """Return "a", "a and b" or "a, b and c"."""
    *first, last = items
    return f"{', '.join(first)} {connective} {last}" if first else last


def sum_text(addends: Iterable[tuple[Rational, str]]) -> str:
    """Return a weighted sum of names, where a constant has an empty name. A positive addend comes first."""
    pieces = [(weight, name) for weight, name in addends if weight]
    first = next((piece for piece in pieces if piece[0] > 0), None)
    text = ""
    for weight, name in sorted(pieces, key=lambda piece: piece is not first):
        top = "" if abs(weight.numerator) == 1 and name else str(abs(weight.numerator))
        gap = " " if top and name[:2].isascii() and name[:2].isalpha() and len(name) > 1 else ""
        bottom = f"/{weight.denominator}" if weight.denominator > 1 else ""
        text += f" {'−' if weight < 0 else '+'} {top}{gap}{name}{bottom}"
    return "0" if not text else text[3:] if first else f"−{text[3:]}"


class Notation:
    """A writer of terms and formulas over named variables. A comparison is solved for the last of its variables."""

    def __init__(self, names: Mapping[Atom, str]) -> None:
        self._names = {**names, SLACK.children[0]: "ε"}
        self._ranks = {variable: rank for rank, variable in enumerate(names)}

    def term(self, value: Term) -> str:
        addends = sorted(value.parts, key=lambda part: self._ranks.get(part[0], -1))
        written = [self._addend(atom, weight) for atom, weight in addends if atom is not SLACK.atom]
        slack = [(weight, "ε") for atom, weight in addends if atom is SLACK.atom]
        return sum_text([*written, (value.constant, ""), *slack])

    def clusters(self, profile: TermProfile) -> str:
        """Return a profile in words, such as "agents 0 to 2 at 0 and agent 3 at 1"."""
        runs = [(list(agents), position) for position, agents in groupby(range(len(profile)), profile.__getitem__)]
        return listed(f"{_agents(agents)} at {self.term(position)}" for agents, position in runs)

    def _addend(self, atom: Any, weight: Rational) -> tuple[Rational, str]:
        children = atom.children
        match atom.op:
            case "var":
                return weight, self._names[atom]
            case "max" if len(children) == 2 and children[0] is -children[1]:
                return weight, f"|{self.term(max(children, key=self._leading_weight))}|"
            case "max" if weight < 0 or self._is_minimum(atom):
                return -weight, f"min({', '.join(self.term(-option) for option in children)})"
            case "max":
                return weight, f"max({', '.join(map(self.term, children))})"
            case "ite":
                then, otherwise = map(self.term, children[1:])
                return weight, f"({then} if {self.formula(children[0])}, else {otherwise})"
            case "product":
                return weight, "·".join(self._addend(factor, 1)[1] for factor in children)
            case "inverse":
                return weight, f"(1/({self.term(children[0])}))"
        return weight, f"⌊({self.term(children[0])}){f'/{atom.data}' if atom.data else ''}⌋"

    def _is_minimum(self, atom: Atom) -> bool:
        """Return whether the atom is a maximum of negated terms, which is how a minimum is stored."""
        return atom.op == "max" and all(self._leading_weight(option) <= 0 for option in atom.children)

    def _leading_weight(self, value: Term) -> Rational:
        """Return the weight of the term's last variable as it is written, or else its constant."""
        if value.is_constant:
            return value.constant
        atom, weight = max(value.parts, key=lambda part: self._ranks.get(part[0], -1))
        return -weight if self._is_minimum(atom) else weight

    def formula(self, formula: Formula) -> str:
        negated = formula.op == "not"
        inner = ~formula if negated else formula
        if inner.op == "le":
            return " ".join(self._comparison(inner.children[0], ">" if negated else "≤"))
        if _is_equation(inner):
            return " ".join(self._comparison(inner.children[0].children[0], "≠" if negated else "="))
        parts = [~part if negated else part for part in inner.children]
        if not parts:
            return "0 = 1" if negated else "0 = 0"
        if not negated and (interval := self._interval(parts)):
            return interval
        written = [f"({self.formula(part)})" if _is_compound(part) else self.formula(part) for part in parts]
        return (" or " if negated else " and ").join(written)

    def _interval(self, parts: list[Formula]) -> str:
        """Return two comparisons as "0 < y ≤ 2", if they bound the same term from both sides."""
        if len(parts) != 2 or any((~part if part.op == "not" else part).op != "le" for part in parts):
            return ""
        sides = [
            self._comparison((~part).children[0], ">") if part.op == "not" else self._comparison(part.children[0], "≤")
            for part in parts
        ]
        (left, above, low), (right, below, high) = sorted(sides, key=lambda side: side[1] in "<≤")
        if left != right or above not in ">≥" or below not in "<≤":
            return ""
        return f"{low} {'<' if above == '>' else '≤'} {left} {below} {high}"

    def _comparison(self, value: Term, relation: str) -> tuple[str, str, str]:
        """Return the two sides of a comparison of the value with 0, and the relation between them."""
        if all(atom.op == "var" for atom in value.children):
            subject, weight = max(value.parts, key=lambda part: self._ranks.get(part[0], -1))
            left = terms.term(subject)
            right = left - value * (1 / Fraction(weight))
            return self.term(left), relation if weight > 0 else _MIRRORED[relation], self.term(right)
        positive = [
            (weight, terms.term(atom)) for atom, weight in value.parts if (weight > 0) != self._is_minimum(atom)
        ]
        left = terms.weighted_sum(positive)
        return self.term(left), relation, self.term(left - value)


def _is_equation(formula: Formula) -> bool:
    sides = [part.children[0] for part in formula.children if part.op == "le"]
    return formula.op == "and" and len(formula.children) == len(sides) == 2 and sides[0] is -sides[1]


def _is_compound(formula: Formula) -> bool:
    inner = ~formula if formula.op == "not" else formula
    return inner.op == "and" and not _is_equation(inner)


def _agents(agents: list[int]) -> str:
    if len(agents) == 1:
        return f"agent {agents[0]}"
    return f"agents {agents[0]} {'and' if len(agents) == 2 else 'to'} {agents[-1]}"
