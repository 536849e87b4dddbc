"""Decides one path of an adversary for the sum or the maximum of distances, whose optimum has a formula."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

from ..encoding.rival import AnyOutcome, SymbolicOutcome
from ..model.errors import Undecided
from ..model.evaluation import Evaluation
from ..model.optimum import Total, group_sizes
from ..provers.problem import FixedSizeProblem
from ..provers.ratios.general import combine
from ..solver.evidence import recording
from ..solver.z3_solver import solve, solve_or_explain
from ..symbolic import terms
from ..symbolic.sorting import order_statistics
from ..symbolic.terms import Formula, Term
from ..symbolic.valuation import Valuation
from .bound import Bound
from .cases import AskedProfiles, Case, Contradiction, Costs
from .constraints import FIRST_ESTIMATES, PURPOSE, Facts, below_bound, determinism_facts
from .counted_outcome import CountedOutcome
from .surviving_answers import SurvivingAnswers
from .variables import SLACK, TermProfile, location_variables, profile_name, served_at

_REFINEMENTS = 8


def optimum_term(profile: TermProfile, capacities: Sequence[int], total: Total) -> Term:
    """Return the optimal cost as a term: the least over all cuts of the sorted agents, by lemma "Contiguous rivals"."""
    sorted_at = order_statistics(profile)

    def group_cost(start: int, end: int) -> Term:
        if total is Total.MAX:
            return (sorted_at(end - 1) - sorted_at(start)) * Fraction(1, 2)
        # From the median, the i-th agent from the left and the i-th from the right together pay the gap between them.
        return terms.total(sorted_at(end - 1 - i) - sorted_at(start + i) for i in range((end - start) // 2))

    costs = []
    for sizes in group_sizes(len(profile), capacities):
        groups = pairwise(accumulate(sizes, initial=0))
        costs.append(combine(total, [group_cost(start, end) for start, end in groups]))
    return terms.minimum(costs)


class _OpenAnswer(NamedTuple):
    """The unknown outcome on one open question, and the agents whose answers have variables."""

    question: int
    outcome: SymbolicOutcome
    singled_out: list[int]


class DistanceCase(Case):
    """A case in which agents pay their distances, and the objective is the sum or the maximum of those."""

    def __init__(self, problem: FixedSizeProblem, total: Total, bound: Bound, asked: AskedProfiles) -> None:
        super().__init__(problem, bound, asked)
        self._total = total
        self._estimates = list(FIRST_ESTIMATES)
        self._all_locations = [location_variables(question, problem.setting.m) for question in range(len(self._asked))]
        self._facts = self._incentives(evident_only=True)
        self._encoded: list[_OpenAnswer] = []  # in the last query of `decide`

    def _locations(self, question: int) -> Sequence[Term]:
        return self._all_locations[question]

    def _loss_at(self, position: Term, served: Term, locations: Sequence[Term]) -> Term:
        places = locations if self._bound.free else [served]
        return terms.minimum(abs(position - place) for place in places)

    def guess(self) -> list[Evaluation] | None:
        encoded = self._encode(everyone=False)
        point = solve(PURPOSE, self._with_given(self._facts | self._outcome_facts(encoded)))
        return None if point is None else self._answers_at(point, encoded)

    def decide(self) -> SurvivingAnswers | Contradiction:
        """Start with few facts, and add more for as long as the solver's answers fail the exact check."""
        if self._facts and isinstance(found := solve_or_explain(PURPOSE, self._given, self._facts), list):
            return found  # no truthful mechanism takes this path, whatever its ratio
        for attempt in range(_REFINEMENTS):
            if attempt == 1:
                self._add_remaining_facts()
            encoded = self._encoded = self._encode(everyone=attempt > 0)
            facts = self._facts | self._outcome_facts(encoded)
            found = solve_or_explain(PURPOSE, self._given, facts)
            if isinstance(found, list):
                return found
            surviving = self._valid_answers(found, encoded) or self._with_fixed_slack(found, encoded, facts)
            if surviving:
                return surviving
            self._add_estimates(found, encoded)
        raise Undecided(
            "the slack multiplies an optimum that varies, and the linear estimates of that do not settle it"
        )

    def facts(self) -> Facts:
        return self._facts | self._outcome_facts(self._encoded)

    def costs(self, question: int) -> Costs:
        answer = next(each for each in self._encoded if each.question == question)
        optimum = self._optimum(answer)

        def is_low_enough(cost: Term) -> Formula:
            return below_bound(cost, optimum, self._bound.value, self._estimates, self._slack)

        return Costs(terms.all_of(self._feasible(answer)), self._cost(answer), optimum, is_low_enough)

    def _add_remaining_facts(self) -> None:
        """Add the facts about profiles that only some answers make equal, or make neighbours."""
        locations = self._all_locations if self._bound.free else []
        self._facts |= self._incentives() | determinism_facts(self._asked, locations)

    def _add_estimates(self, point: Valuation, encoded: list[_OpenAnswer]) -> None:
        """Add the optima at this point as estimates, so that `below_bound` is exact there."""
        for answer in encoded:
            if optimum := point.number(self._optimum(answer)):
                self._estimates += [optimum, optimum * Fraction(1, 2)]

    def _encode(self, everyone: bool) -> list[_OpenAnswer]:
        """Encode each open question. Single out `everyone`, or only the agents for whom a count will not do."""
        nodes = terms.subterms([*self._given, *self._facts.values(), *chain(*self._asked)])
        mentioned = {terms.term(node) for node in nodes if isinstance(node, terms.Atom)}
        encoded = []
        for question in self._open:
            singled_out = [
                agent
                for agent, position in enumerate(self._asked[question])
                if everyone or served_at(question, agent) in mentioned or not position.is_constant
            ]
            encoded.append(_OpenAnswer(question, self._outcome(question, singled_out), singled_out))
        return encoded

    def _outcome(self, question: int, singled_out: list[int]) -> SymbolicOutcome:
        if self._bound.free:
            return self._any_outcome(question)
        return CountedOutcome(self._problem.symbolic_setting, question, self._asked[question], singled_out)

    def _cost(self, answer: _OpenAnswer) -> Term:
        return combine(self._total, answer.outcome.values(self._asked[answer.question]))

    def _optimum(self, answer: _OpenAnswer) -> Term:
        return optimum_term(self._asked[answer.question], self._problem.setting.capacities, self._total)

    def _feasible(self, answer: _OpenAnswer) -> list[Formula]:
        feasible = answer.outcome.constraints()
        if isinstance(answer.outcome, AnyOutcome):  # a counted outcome is written in the answers already
            feasible += self._answers_agree(answer.question, answer.outcome, answer.singled_out)
        return feasible

    def _outcome_facts(self, encoded: list[_OpenAnswer]) -> Facts:
        facts, bound = {}, self._bound.value
        for answer in encoded:
            below = below_bound(self._cost(answer), self._optimum(answer), bound, self._estimates, self._slack)
            name = f"the outcome on {profile_name(answer.question)} is feasible, with a ratio below {bound}"
            facts[name] = terms.all_of([*self._feasible(answer), below])
        return facts

    def _answers_at(self, point: Valuation, encoded: list[_OpenAnswer]) -> list[Evaluation]:
        return [self._answer_at(point, answer.question, answer.outcome) for answer in encoded]

    def _valid_answers(self, point: Valuation, encoded: list[_OpenAnswer]) -> SurvivingAnswers | None:
        """Return the answers at this point, if they pass the exact check."""
        surviving = SurvivingAnswers(self._answers_at(point, encoded), point.number(SLACK))
        return surviving if surviving.is_valid(self._problem, self._bound) else None

    def _with_fixed_slack(self, point: Valuation, encoded: list[_OpenAnswer], facts: Facts) -> SurvivingAnswers | None:
        """Look for valid answers at a few fixed slacks, where the ratio's constraint is linear as it stands."""
        for slack in (Fraction(1, 100), point.number(SLACK), point.number(SLACK) / 1000):
            exact = [self._cost(answer) <= (self._bound.value - slack) * self._optimum(answer) for answer in encoded]
            with recording(None):
                found = solve(PURPOSE, [*self._with_given(facts), SLACK.equals(slack), *exact])
            if found:
                return self._valid_answers(found, encoded)
        return None
