"""Tracks the hypotheses at one point of a lower bound's proof, and proves arithmetic from them.

`omega` reads every hypothesis in sight, and splits on many of them. So each piece of arithmetic is a lemma of its own,
with only the premises that it needs. The branches of a proof then share most of these lemmas, too.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple, Self

from ...symbolic.valuation import Valuation
from ..errors import NoCertificate
from ..expressions import FALSE, Expr, name, subexpressions, substituted
from ..linear.sizes import as_omega_sees, is_about_sizes, point_or_conflict
from ..linear.writing import linear_term

EVIDENT = "(Nat.le_of_ble_eq_true rfl)"  # proves a true comparison of two numerals


class NeedsCases(Exception):
    """The signal that the proof must distinguish whether a condition on the sizes or the agents' indices holds."""

    def __init__(self, condition: Expr) -> None:
        self.condition = condition


class DeferredFact(NamedTuple):
    """A fact whose term is valid once the tactics in `needs` have run. They are written only if it is used."""

    proposition: Expr
    term: str
    needs: tuple[str, ...] = ()


class Lemmas:
    """The arithmetic lemmas of one proof. Each speaks of variables in place of the names that it was asked with."""

    def __init__(self) -> None:
        self._texts: dict[tuple[Expr, ...], tuple[str, str]] = {}

    def applied(self, goal: Expr, premises: Sequence[DeferredFact], write: Callable[[Expr, list[Expr]], str]) -> str:
        """Return a term for the goal. If the lemma is new, `write` gives its text from the premises on."""
        parts = [goal, *(each.proposition for each in premises)]
        names = [each for each in subexpressions(parts) if each.op == "name" and each.sort != "Prop"]
        variables = {each: name(f"v{index}", each.sort) for index, each in enumerate(names)}
        general = tuple(substituted(each, variables.get) for each in parts)
        key = (name(write.__name__), *general)
        if key not in self._texts:
            label, binders = f"arithmetic{len(self._texts)}", "".join(f" ({v} : {v.sort})" for v in variables.values())
            self._texts[key] = label, f"theorem {label}{binders}{write(general[0], list(general[1:]))}"
        arguments = [*(each.argument for each in names), *(f"({each.term})" for each in premises)]
        return f"({' '.join([self._texts[key][0], *arguments])})"

    def used_by(self, tactics: Iterable[str]) -> list[str]:
        used = set(re.findall(r"arithmetic\d+", "\n".join(tactics)))
        return [text for label, text in self._texts.values() if label in used]


def _by_omega(goal: Expr, premises: list[Expr]) -> str:
    return f"{''.join(f' (_ : {each})' for each in premises)} : {goal} := by omega"


def _by_certificate(goal: Expr, premises: list[Expr]) -> str:
    """Return a lemma's text. Its premises are wrapped, which hides them from the calls of `omega` in its proof."""
    binders = "".join(f" (p{index} : Hidden ({each}))" for index, each in enumerate(premises))
    facts = [(each, f"p{index}.out") for index, each in enumerate(premises)]
    return f"{binders} : {goal} := {linear_term(goal, facts, {}, ())}"


def point_or_core(facts: Sequence[DeferredFact], also: Sequence[Expr] = ()) -> Valuation | list[DeferredFact]:
    """Return values that meet the facts and the propositions, or else the few facts that rule all values out."""

    def ask(some: list[DeferredFact]) -> Valuation | list[DeferredFact]:
        found = point_or_conflict([*also, *(each.proposition for each in some)])
        return found if isinstance(found, Valuation) else [each for each in some if each.proposition in found]

    core = ask(list({each.proposition: each for each in facts}.values()))
    if isinstance(core, Valuation):
        return core
    for fact in reversed(core):
        if fact in core and not isinstance(less := ask([each for each in core if each is not fact]), Valuation):
            core = less
    return core


@dataclass(frozen=True)
class ProofScope:
    """The hypotheses at one point of the proof, and the names of the profiles and agents that exist there."""

    lemmas: Lemmas
    facts: tuple[DeferredFact, ...] = ()
    names: frozenset[str] = frozenset()

    def assuming(self, proposition: Expr, term: str) -> Self:
        return replace(self, facts=(*self.facts, DeferredFact(proposition, term)))

    def naming(self, new: str) -> Self:
        return replace(self, names=self.names | {new})

    @property
    def _sizes(self) -> list[DeferredFact]:
        return [each for each in self.facts if is_about_sizes(each.proposition)]

    def entails(self, condition: Expr) -> bool:
        """Return whether a condition is about natural numbers, and follows from the hypotheses that are."""
        given = (~condition, *(each.proposition for each in self._sizes))
        return is_about_sizes(condition) and not isinstance(point_or_conflict(given), Valuation)

    def only_value(self, size: Expr) -> int | None:
        """Return the value of a natural number, if the hypotheses allow just one."""
        point = point_or_conflict((each.proposition for each in self._sizes), [size])
        value = point.whole(as_omega_sees(size)) if isinstance(point, Valuation) else 0
        return value if self.entails(size.equals(value)) else None

    def decide(self, condition: Expr) -> bool:
        """Return whether the condition holds here, or ask for cases if that is open."""
        if (holds := self.entails(condition)) or self.entails(~condition):
            return holds
        raise NeedsCases(condition)

    def omega(self, goal: Expr) -> str:
        """Return a term for a goal about natural numbers."""
        core = point_or_core(self._sizes, [~goal])
        if isinstance(core, Valuation):
            raise NoCertificate("a step about the sizes is beyond linear arithmetic")
        return self.lemmas.applied(goal, core, _by_omega)

    def linear(self, goal: Expr = FALSE, facts: Sequence[DeferredFact] | None = None) -> str:
        """Return a term for any piecewise-linear goal, from these facts or else from the hypotheses."""
        core = point_or_core(self.facts, [~goal]) if facts is None else facts
        if isinstance(core, Valuation):
            raise NoCertificate("the adversary takes a step that cannot be followed in Lean")
        return self.lemmas.applied(
            goal, [DeferredFact(each.proposition, f"⟨{each.term}⟩") for each in core], _by_certificate
        )


def below(proofs: Iterable[str]) -> str:
    """Return the proof of `Below`, from one for each number."""
    return reduce(lambda text, proof: f"⟨{text}, {proof}⟩", proofs, "trivial")
