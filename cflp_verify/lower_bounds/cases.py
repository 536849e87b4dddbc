"""One path of an adversary: can a mechanism below the bound answer these profiles?"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..model.evaluation import Evaluation
from ..provers.problem import FixedSizeProblem
from ..symbolic import terms
from ..symbolic.terms import Formula, Term
from .bound import Bound
from .constraints import incentive_facts
from .escapes import Escape, served
from .questioning import SLACK, SLACK_IS_SMALL, Asked


@dataclass(frozen=True)
class Questions:
    """A search also fixes the `slack`, and has `settled` the answers to the first few."""

    asked: Sequence[Asked]
    conditions: Sequence[Formula] = ()
    slack: Fraction | None = None
    settled: Sequence[Evaluation] = ()


class Case(ABC):
    def __init__(self, problem: FixedSizeProblem, bound: Bound, questions: Questions) -> None:
        self._problem, self._setting, self._bound = problem, problem.setting, bound
        self._asked, self._settled = questions.asked, questions.settled
        self._open = range(len(self._settled), len(self._asked))
        self._slack = SLACK if questions.slack is None else terms.term(questions.slack)
        room = bound.value - SLACK >= problem.game.least_measure
        self._given = [*([SLACK_IS_SMALL, room] if questions.slack is None else []), *questions.conditions]

    @abstractmethod
    def decide(self) -> Escape | list[str]:
        """Answers that escape, or the facts that rule all answers out."""

    @abstractmethod
    def guess(self) -> list[Evaluation] | None:
        """For a search: answers to the open questions that seem to escape, unchecked."""

    @abstractmethod
    def _loss(self, question: int, agent: int, position: Term) -> Term: ...

    @abstractmethod
    def _loss_at(self, position: Term, served: Term, locations: Sequence[Term]) -> Term: ...

    def _counts(self, question: int) -> Formula:
        return terms.TRUE

    def _incentives(self, evident: bool = False) -> dict[str, Formula]:
        def loss(question: int, agent: int, position: Term) -> Term:
            if question in self._open:
                return self._loss(question, agent, position)
            answer = self._settled[question]
            locations = list(map(terms.term, answer.allocations[0].locations))
            return self._loss_at(position, terms.term(served(answer)[agent]), locations)

        return incentive_facts(self._asked, self._bound.anonymous, loss, self._counts, len(self._settled), evident)

    def _all(self, facts: Mapping[str, Formula]) -> list[Formula]:
        return [*self._given, *facts.values()]
