"""Writes a game's preference and objective in Lean, as `show` prints them."""

from ..printing.rule import Arguments
from ..provers.problem import FixedSizeProblem
from ..symbolic.terms import Term
from .branches import with_names
from .claims import OBJECTIVES
from .expressions import Expr, name, read, subexpressions
from .rule import LeanRule
from .translation import BY_AGENT, SORTED


class LeanGame:
    """The game of a problem with numeric sizes, in Lean.

    Reading `value`, `cost` or `objective` gives the text of that function, and adds what it needs to `definitions` and
    `modules`.
    """

    def __init__(self, rule: LeanRule, problem: FixedSizeProblem) -> None:
        self._rule, self._setting, self._problem = rule, rule.setting, problem
        self.definitions: list[str] = []
        self.modules: list[str] = []

    @property
    def value(self) -> str:
        """What an outcome is worth to agent `i` at a position: a cost, or a utility."""
        if self._problem.pays_distance:
            return self._rule.cost
        arguments, term = self._problem.terms.preference_terms()
        served = "nearestTo position o.locations" if self._rule.assignment == "free" else "o.servedAt i"
        lets = {"served_at": f" := {served}", "locations": " (j : Nat) := o.locations[j]!"}
        noun = "utility" if self._problem.game.is_utility else "cost"
        heading = (
            f"/-- An agent's {noun}. -/\ndef value{self._setting.binders} (o : Outcome) (i : Nat) (position : Rat)"
        )
        self._define(heading, lets, term, arguments)
        return self._setting.applied("value")

    @property
    def cost(self) -> str:
        """The same with less being better."""
        return f"(fun o i v => -{self.value} o i v)" if self._problem.game.is_utility else self.value

    @property
    def objective(self) -> str:
        """The designer's value of an outcome on a profile."""
        if total := self._problem.terms.total:
            module, function = OBJECTIVES[total]
            self.modules.append(module)
            return f"({function} {self.value})"
        arguments, term = self._problem.terms.objective_terms()
        lets = {
            BY_AGENT: " (i : Nat) := positions[i]!",
            SORTED: " := sorted positions",
            "values": f" (i : Nat) := {self.value} o i positions[i]!",
        }
        self._define(
            f"def objective{self._setting.binders} (positions : List Rat) (o : Outcome)", lets, term, arguments
        )
        return self._setting.applied("objective")

    @property
    def rivals(self) -> str:
        """The condition on an outcome `rival` that the mechanism is compared with."""
        setting = self._setting.applied("setting")
        if self._problem.game.is_utility and self._setting.domain:
            return f"({setting}.Allows rival ∧ ∀ y ∈ rival.locations, {setting}.InDomain y)"
        return f"{setting}.Allows rival"

    def _define(self, heading: str, lets: dict[str, str], term: Term, arguments: Arguments) -> None:
        translate = self._setting.translator_with(_variables(arguments), self._problem.symbolic_setting.entails)
        body = translate.value(term)
        repeated, named = with_names([body])
        used = {each.data for each in subexpressions([body])}
        bindings = [f"let {word}{rest}" for word, rest in lets.items() if word in used]
        definition = "\n  ".join([f"{heading} : Rat :=", *bindings, *repeated, str(named(body))])
        if definition not in self.definitions:
            self.definitions.append(definition)


def _variables(arguments: Arguments) -> dict[str, Expr]:
    """Return the expression for each variable that stands for an argument, or for an entry of one."""
    variables = {}
    for word, given in arguments.items():
        if isinstance(given, Term):
            variables[given.children[0].data] = name(word)
        else:
            variables |= {each.children[0].data: read(word, index) for index, each in enumerate(given)}
    return variables
