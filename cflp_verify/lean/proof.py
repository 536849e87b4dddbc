"""Collects a proof while a method writes it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .expressions import Expr, listed
from .linear.writing import linear_term
from .rule import TreeRule
from .setting import LeanSetting


class Fact(NamedTuple):
    """A proposition, and a Lean term that proves it where it is used."""

    proposition: Expr
    term: str


class Proof:
    """The part of a certificate that a reader may skip: library modules, lemmas, and the tactics that prove `Claim`.

    The tactics start after the setting's variables and conditions have been introduced.
    """

    def __init__(self, setting: LeanSetting) -> None:
        self.setting = setting
        self.modules: list[str] = []
        self.lemmas: list[str] = []
        self.tactics: list[str] = []

    def locations(self, rule: TreeRule) -> tuple[Expr, ...]:
        """Return a deterministic rule's locations, and add the lemma `rule_eq`, that the rule gives their list."""
        (draw,) = rule.draws()
        reports = "report x" if rule.reads_by_agent else "x"
        call = " ".join(["rule", *map(str, self.setting.variables), reports])
        lemma = (
            f"theorem rule_eq{self.setting.binders} ({reports} : Nat → Rat) : {call} = {listed(draw.locations)} := by\n"
            "  simp only [rule, ite_cons, ite_nil]"
        )
        if lemma not in self.lemmas:
            self.modules.append("Branches")
            self.lemmas.append(lemma)
        return draw.locations

    def linear(
        self,
        goal: Expr,
        facts: Sequence[Fact] = (),
        ascending: Mapping[str, str] | None = None,
        sizes: Sequence[Expr] = (),
    ) -> str:
        """Return a Lean term, on one line and in brackets, that proves the goal by piecewise-linear arithmetic.

        The goal and the facts may use sums, constant multiples, `max`, `min`, `abs`, `dist`, `if` and connectives.
        Any other rational is an unknown. They may compare natural numbers, which `omega` then reasons about, from the
        setting's conditions and from `sizes`: propositions that must be among the hypotheses where the term is used.
        `ascending` gives, for a function that is read, a term that proves `Ascending` of it. Only the facts that are
        needed appear in the term. Raises `NoCertificate` if the goal does not follow.
        """
        term = linear_term(goal, facts, ascending or {}, [*self.setting.conditions, *sizes])
        self.modules.append("Checker")
        return term
