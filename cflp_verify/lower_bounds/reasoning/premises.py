"""Sorts the facts that one case of a proof rests on into the order in which a written proof uses them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

from ...symbolic import terms
from ...symbolic.paths import Path
from ...symbolic.terms import Formula, Term
from ..adversary_paths import AdversaryPath
from ..cases import Case, Contradiction
from ..constraints import Facts
from ..variables import TermProfile

SLACK_PREMISE = "ε is small and positive"
NAMING_PREMISE = "agents who report alike on P1 are numbered in the order in which they are served"
_LARGEST_SHORT_PREMISE = 40  # nodes


class Principle(IntEnum):
    """What a premise assumes of the mechanism. Premises about the same profile are used in this order."""

    DETERMINISM, TRUTHFULNESS, ANONYMITY, RATIO = range(4)


_NAMES = {
    Principle.DETERMINISM: "if P. equals P., so do the answers",
    Principle.TRUTHFULNESS: "in P., agent . does not gain by reporting as in P.",
    Principle.ANONYMITY: "agents . and . swap their costs between P. and P.",
    Principle.RATIO: "the outcome on P. is feasible",
}


@dataclass(frozen=True)
class Premise:
    """An assumption about the mechanism, with the profiles and agents that it concerns, in the order of its name."""

    name: str
    formula: Formula
    principle: Principle
    questions: tuple[int, ...]
    agents: tuple[int, ...]

    @classmethod
    def named(cls, name: str, formula: Formula) -> "Premise":
        principle = next(each for each, form in _NAMES.items() if re.match(form.replace(".", r"\d+"), name))
        questions = tuple(int(number) - 1 for number in re.findall(r"P(\d+)", name))
        return cls(name, formula, principle, questions, tuple(map(int, re.findall(r"(?:agents?|and) (\d+)", name))))

    @property
    def is_short(self) -> bool:
        """Whether the premise can be written out as a formula."""
        is_about_costs = self.principle in (Principle.TRUTHFULNESS, Principle.ANONYMITY)
        return is_about_costs and len(terms.subterms([self.formula])) <= _LARGEST_SHORT_PREMISE

    @property
    def place(self) -> tuple[int, ...]:
        """A key that sorts premises by their latest profile. Both directions of one lie have the same key."""
        return max(self.questions), self.principle, min(self.questions), *self.agents


@dataclass(frozen=True)
class Argument:
    """One case of a proof, as facts that contradict each other."""

    case: Case
    profiles: Sequence[TermProfile]
    conditions: Facts  # under which the adversary takes this path
    conventions: Facts  # on the slack, on the agents' names, and the definitions of named positions
    premises: Sequence[Premise]
    positions: dict[Term, Term] = field(default_factory=dict)  # the value of each variable that names a position

    @classmethod
    def of(cls, path: Path[AdversaryPath], case: Case, contradiction: Contradiction) -> "Argument":
        conventions = {SLACK_PREMISE: case.slack_condition()}
        if path.value.ties:
            conventions[NAMING_PREMISE] = terms.all_of(path.value.ties)
        conditions = numbered_conditions(path.conditions)
        return cls(case, path.value.asked, conditions, conventions, premises_of(case, contradiction))

    @property
    def background(self) -> Facts:
        """The facts that any step may use."""
        return self.conditions | self.conventions


def numbered_conditions(conditions: Iterable[Formula]) -> Facts:
    return {f"condition {number} of the case": condition for number, condition in enumerate(conditions, 1)}


def premises_of(case: Case, contradiction: Contradiction) -> list[Premise]:
    """Return the facts that a case has found to contradict each other, in the order of a written proof."""
    facts = case.facts()
    return sorted((Premise.named(name, facts[name]) for name in contradiction), key=lambda premise: premise.place)


def facts_of(premises: Iterable[Premise]) -> Facts:
    return {premise.name: premise.formula for premise in premises}
