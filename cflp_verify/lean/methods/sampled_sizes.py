"""Writes a proof at one choice of sizes, and collects the conditions under which it serves at others."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from math import lcm
from typing import Any

from ...symbolic import terms
from ..errors import NoCertificate
from ..expressions import Expr, cast, listed, number, subexpressions, substituted
from ..linear.rows import ONE, slack
from ..linear.sizes import is_about_sizes, omega_proves
from ..proof import Fact, Proof
from ..translation import meaning
from .rank_costs import summed

ZERO = number(0, "Nat")


class SampledSizes:
    """The sizes at which a proof works. They include the `sample`, which gives a number for each variable.

    The `branches` of the bound are hypotheses, and the `facts` hold at all sizes. What the proof needs beyond them is
    `needed`, and it takes those as `case0`, `case1`, …. Each comparison is proved once, among the `lemmas`, since
    `omega` is far slower where it sees hypotheses that it does not need.
    """

    def __init__(
        self, proof: Proof, sample: Mapping[Expr, Fraction | int], branches: Sequence[Expr], facts: Sequence[Fact]
    ) -> None:
        self.proof, self.sample = proof, dict(sample)
        self._branches, self._facts = branches, facts
        self.needed: list[Expr] = []
        self.lemmas: list[str] = []
        proof.modules.append("SizeArith")

    @property
    def hypotheses(self) -> list[Expr]:
        return [*self._branches, *self.needed]

    def _meaning(self, expression: Expr) -> Any:
        numbers = {variable: number(value, variable.sort) for variable, value in self.sample.items()}
        return meaning(substituted(expression, numbers.get))

    def value(self, expression: Expr) -> Fraction:
        return Fraction(self._meaning(expression).constant)

    def holds(self, proposition: Expr) -> bool:
        return self._meaning(proposition) is terms.TRUE

    def need(self, *comparisons: Expr) -> str:
        """Return a term for the conjunction of these comparisons of sizes."""
        if len(comparisons) > 1:
            return f"⟨{', '.join(map(self.need, comparisons))}⟩"
        (comparison,) = comparisons
        if not self.holds(comparison):
            raise NoCertificate("no family of worst cases was found that serves at every size")
        if comparison.op == "≤" and comparison.parts[0] in (ZERO, comparison.parts[1]):
            return f"(Nat.{'zero_le' if comparison.parts[0] is ZERO else 'le_refl'} {comparison.parts[1].argument})"
        known = self._known()
        if comparison in known:
            return known[comparison]
        if (premises := _premises(comparison, list(known))) is None:
            self.needed.append(comparison)
            return self._known()[comparison]
        setting, claim = self.proof.setting, reduce(lambda rest, first: first.implies(rest), premises[::-1], comparison)
        title = f"sizes_{hashlib.sha256(str(claim).encode()).hexdigest()[:10]}"
        self.lemmas.append(f"theorem {title} ({' '.join(map(str, setting.sizes))} : Nat) : {claim} := by size_goal")
        return f"({' '.join([title, *map(str, setting.sizes), *(known[each] for each in premises)])})"

    def follows(self, comparison: Expr) -> bool:
        """Return whether the comparison needs no further condition."""
        return omega_proves(comparison, list(self._known()))

    def _known(self) -> dict[Expr, str]:
        groups = {"given": self.proof.setting.conditions, "branch": self._branches, "case": self.needed}
        named = {each: f"{title}{index}" for title, group in groups.items() for index, each in enumerate(group)}
        return {each: term for each, term in (named | dict(self._facts)).items() if is_about_sizes(each)}

    def settle(self, roots: Iterable[Expr]) -> None:
        """Make each comparison of sizes in these expressions come out as it does at the sample."""
        for each in subexpressions(roots):
            if each.op in ("≤", "<", "=") and is_about_sizes(each):
                self.need(each if self.holds(each) else ~each)

    def linear(self, goal: Expr, facts: Sequence[Fact] = ()) -> str:
        return self.proof.linear(goal, facts, sizes=self.hypotheses)

    def between_casts(self, inequality: Expr) -> list[Fact]:
        """Return facts that give an inequality between rationals, which is linear in sizes and their products."""
        weights = {unknown: Fraction(weight) for unknown, weight in slack(inequality).coefficients.items() if weight}
        scale = lcm(*(weight.denominator for weight in weights.values()))
        weights = {unknown: weight * scale for unknown, weight in weights.items()}
        if inequality.op == "<":
            weights[ONE] = weights.get(ONE, Fraction(0)) - 1
        sides = [
            [(abs(weight), _as_size(unknown)) for unknown, weight in weights.items() if sign * weight > 0]
            for sign in (-1, 1)
        ]
        left, right = (summed([weight * size for weight, size in side], ZERO) for side in sides)
        low, high = (summed([weight * _as_rational(size) for weight, size in side]) for side in sides)
        lists = " ".join(listed(f"({weight}, {size})" for weight, size in side) for side in sides)
        products = [
            Fact(cast(_as_size(unknown)).equals(unknown), "(Rat.natCast_mul _ _)")
            for unknown in weights
            if unknown.op == "*"
        ]
        return [Fact(low <= high, f"(castSum_le {lists} {self.need(left <= right)})"), *products]


def _premises(goal: Expr, known: list[Expr]) -> list[Expr] | None:
    """Return some of the known comparisons from which the goal follows, with none to spare."""
    if not omega_proves(goal, known):
        return None
    for each in known[::-1]:
        if omega_proves(goal, fewer := [other for other in known if other is not each]):
            known = fewer
    return known


def _as_size(unknown: Expr) -> Expr:
    if unknown is ONE:
        return number(1, "Nat")
    if unknown.op == "cast":
        return unknown.parts[0]
    if unknown.op == "*" and all(part.op == "cast" for part in unknown.parts):
        return unknown.parts[0].parts[0] * unknown.parts[1].parts[0]
    raise NoCertificate("a worst case is certified only for a quotient of two formulas of degree at most 2")


def _as_rational(size: Expr) -> Expr:
    return number(size.data) if size.op == "number" else cast(size)
