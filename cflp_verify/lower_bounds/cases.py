"""Defines the question that each path of an adversary poses: can a mechanism below the bound answer these profiles?"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..encoding.rival import AnyOutcome, SymbolicOutcome
from ..model.evaluation import Evaluation
from ..provers.problem import FixedSizeProblem
from ..symbolic import terms
from ..symbolic.terms import Formula, Term
from ..symbolic.valuation import Valuation
from .bound import Bound
from .constraints import Facts, Incentives
from .surviving_answers import SurvivingAnswers, places_served
from .variables import SLACK, SLACK_IS_SMALL, TermProfile, location_prefix, served_at

# The names of some facts that contradict each other.
Contradiction = list[str]


@dataclass(frozen=True)
class AskedProfiles:
    """The profiles that are asked on one path, with what is already known about the answers."""

    profiles: Sequence[TermProfile]
    conditions: Sequence[Formula] = ()  # under which the adversary takes the path
    slack: Fraction | None = None  # a search fixes the slack; in a proof it is a variable
    settled: Sequence[Evaluation] = ()  # a search may also fix the answers to the first few profiles


@dataclass(frozen=True)
class Costs:
    """The fact about one profile's ratio, taken apart. `is_low_enough` says of a cost that it is below the bound."""

    feasible: Formula
    cost: Term
    optimum: Term
    is_low_enough: Callable[[Term], Formula]


class Case(ABC):
    """One case of a lower bound's proof: the constraints on the answers along one path of the adversary."""

    def __init__(self, problem: FixedSizeProblem, bound: Bound, asked: AskedProfiles) -> None:
        self._problem = problem
        self._bound = bound
        self._asked = asked.profiles
        self._settled = asked.settled
        self._open = range(len(self._settled), len(self._asked))  # the questions whose answers are variables
        if asked.slack is None:
            self._slack = SLACK
            # No mechanism has a ratio below 1, or an additive error below 0.
            within_reach = bound.value - SLACK >= problem.game.least_measure
            self._given = [SLACK_IS_SMALL, within_reach, *asked.conditions]
        else:
            self._slack = terms.term(asked.slack)
            self._given = list(asked.conditions)

    @abstractmethod
    def decide(self) -> SurvivingAnswers | Contradiction:
        """Return answers that meet every constraint, checked exactly, or else the facts that rule all answers out."""

    @abstractmethod
    def facts(self) -> Facts:
        """Return the named facts of the last query that `decide` has made."""

    def slack_condition(self) -> Formula:
        """Return what a proof assumes of the slack."""
        return SLACK_IS_SMALL & (self._bound.value - SLACK >= self._problem.game.least_measure)

    def costs(self, question: int) -> Costs | None:
        """Return the parts of the last query's fact about a profile's ratio, if its optimum has a formula."""
        return None

    @abstractmethod
    def guess(self) -> list[Evaluation] | None:
        """Return answers to the open questions that seem to meet the constraints. Only a search may rely on this."""

    @abstractmethod
    def _locations(self, question: int) -> Sequence[Term]:
        """Return the variables for the facilities' locations on an open question."""

    @abstractmethod
    def _loss_at(self, position: Term, served: Term, locations: Sequence[Term]) -> Term:
        """Return the cost, or the utility negated, of an agent with this true position."""

    def _meets_precondition(self, question: int) -> Formula:
        return terms.TRUE

    def _loss(self, question: int, agent: int, position: Term) -> Term:
        """Return what the answer to a question makes the agent lose, if its true position is `position`."""
        if question in self._open:
            return self._loss_at(position, served_at(question, agent), self._locations(question))
        answer = self._settled[question]
        locations = list(map(terms.term, answer.allocations[0].locations))
        return self._loss_at(position, terms.term(places_served(answer)[agent]), locations)

    def _incentives(self, evident_only: bool = False) -> Facts:
        incentives = Incentives(self._asked, self._bound.anonymous, self._loss, self._meets_precondition)
        return incentives.facts(self._open.start, evident_only)

    def _with_given(self, facts: Facts) -> list[Formula]:
        return [*self._given, *facts.values()]

    def _any_outcome(self, question: int) -> AnyOutcome:
        problem = self._problem
        return AnyOutcome(problem.symbolic_setting, problem.terms, self._bound.free, location_prefix(question))

    def _answers_agree(self, question: int, outcome: AnyOutcome, agents: Iterable[int]) -> list[Formula]:
        """Return the conditions that these agents' answers are the places where the outcome serves them."""
        profile = self._asked[question]
        return [served_at(question, agent).equals(outcome.served_at(agent, profile[agent])) for agent in agents]

    def _answer_at(self, point: Valuation, question: int, outcome: SymbolicOutcome) -> Evaluation:
        """Return the profile and the outcome that the solver has chosen for a question, in numbers."""
        profile = tuple(map(point.number, self._asked[question]))
        allocations = outcome.at(point, self._problem.setting, profile).allocations
        return Evaluation(self._problem.setting, profile, allocations, self._bound.free)
