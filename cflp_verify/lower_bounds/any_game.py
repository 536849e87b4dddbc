"""Decides one path of an adversary in any game, where the optimum has no formula.

A mechanism below the bound is below it against every feasible rival outcome, and not only against the optimum. So the
query starts with no constraint on the ratio. Wherever the solver's answers are too bad, the optimum that beats them is
added as a rival, and the query is asked again. See lemma "Rivals in any game".
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement

from ..encoding.profiles import AgentProfile
from ..encoding.rival import nearest
from ..encoding.symbolic_setting import SymbolicSetting
from ..model.errors import Undecided
from ..model.evaluation import Evaluation
from ..model.outcome import Allocation
from ..provers.problem import FixedSizeProblem
from ..provers.ratios.optimum import score
from ..solver.z3_solver import solve, solve_or_explain
from ..symbolic import terms
from ..symbolic.sorting import order_statistics
from ..symbolic.terms import Formula, Term
from ..symbolic.valuation import Valuation
from .bound import Bound
from .cases import AskedProfiles, Case, Contradiction
from .constraints import PURPOSE, Facts, below_bound, determinism_facts
from .surviving_answers import SurvivingAnswers
from .variables import profile_name, served_at

_ROUNDS = 40


class GameCase(Case):
    """A case in any game, whose ratio is constrained by a growing list of rival outcomes for each profile."""

    def __init__(self, problem: FixedSizeProblem, bound: Bound, asked: AskedProfiles) -> None:
        super().__init__(problem, bound, asked)
        self._game = problem.game
        self._game_terms = problem.terms
        self._profiles = [as_agent_profile(problem.symbolic_setting, profile) for profile in self._asked]
        self._outcomes = [self._any_outcome(question) for question in range(len(self._asked))]
        self._below_rivals: list[list[Formula]] = [[] for _ in self._asked]

    def _meets_precondition(self, question: int) -> Formula:
        return self._profiles[question].bind(self._game_terms.given)

    def _locations(self, question: int) -> Sequence[Term]:
        return self._outcomes[question].locations

    def _loss_at(self, position: Term, served: Term, locations: Sequence[Term]) -> Term:
        return self._value_at(position, served, locations) * self._game.sign

    def _value_at(self, position: Term, served: Term, locations: Sequence[Term]) -> Term:
        def place() -> Term:
            return nearest(position, locations) if self._bound.free else served

        return self._game_terms.value(position, place, locations)

    def _facts_about_pairs(self) -> Facts:
        return self._incentives() | determinism_facts(self._asked, [each.locations for each in self._outcomes])

    def facts(self) -> Facts:
        return self._facts_about_pairs() | self._outcome_facts()

    def decide(self) -> SurvivingAnswers | Contradiction:
        facts = self._facts_about_pairs()
        found = self._refine(lambda: solve_or_explain(PURPOSE, self._given, facts | self._outcome_facts()))
        if isinstance(found, SurvivingAnswers) and not found.is_valid(self._problem, self._bound):
            raise Undecided("the escaping answers do not check in exact arithmetic")
        return found

    def guess(self) -> list[Evaluation] | None:
        facts = self._incentives(evident_only=True)
        found = self._refine(lambda: solve(PURPOSE, self._with_given(facts | self._outcome_facts())) or [])
        return list(found.answers) if isinstance(found, SurvivingAnswers) else None

    def _outcome_facts(self) -> Facts:
        facts, measure = {}, self._game.measure
        for question in self._open:
            outcome = self._outcomes[question]
            agree = self._answers_agree(question, outcome, self._problem.symbolic_setting.agents)
            below = self._meets_precondition(question).implies(terms.all_of(self._below_rivals[question]))
            name = f"the outcome on {profile_name(question)} is feasible, with its {measure} below {self._bound.value}"
            facts[name] = terms.all_of([*outcome.constraints(), *agree, below])
        return facts

    def _refine(self, ask: Callable[[], Valuation | Contradiction]) -> SurvivingAnswers | Contradiction:
        """Ask the solver, and add rivals, until it finds a contradiction or answers that are below the bound."""
        for _ in range(_ROUNDS):
            point = ask()
            if isinstance(point, list):
                return point
            answers = {question: self._answer_at(point, question, self._outcomes[question]) for question in self._open}
            slack = point.number(self._slack)
            rivals = self._better_rivals(answers, self._bound.value - slack)
            if not rivals:
                return SurvivingAnswers(list(answers.values()), slack)
            for question, rival in rivals.items():
                self._below_rivals[question].append(self._below_bound_against(question, rival, point))
        raise Undecided(f"{_ROUNDS} rounds of rival outcomes neither contradict the answers nor let them escape")

    def _better_rivals(self, answers: dict[int, Evaluation], allowed: Fraction) -> dict[int, Allocation]:
        """Return an optimal outcome for each question whose answer has a ratio, or an error, above `allowed`."""
        rivals = {}
        for question, answer in answers.items():
            if self._problem.counts(answer.profile):
                found = score(self._problem, answer)
                if found.measure() > allowed and found.rival:
                    rivals[question] = found.rival
        return rivals

    def _below_bound_against(self, question: int, rival: Allocation, point: Valuation) -> Formula:
        """Return that the outcome on a question is below the bound when it is compared with this rival."""
        profile, bind = self._asked[question], self._profiles[question].bind
        locations = [self._generalised(location, profile, point) for location in rival.locations]
        rival_values = [
            self._value_at(x, locations[j], locations) for x, j in zip(profile, rival.assignment, strict=True)
        ]
        own_values = [
            self._value_at(x, served_at(question, agent), self._locations(question)) for agent, x in enumerate(profile)
        ]
        other, own = self._game_terms.objective(rival_values, bind), self._game_terms.objective(own_values, bind)
        top, bottom = (other, own) if self._game.maximises else (own, other)
        if self._game.additive:
            return top - bottom <= self._bound.value - self._slack
        here = point.number(bottom)
        estimates = [here, here / 2, here / 64] if here > 0 else []
        # A negative value is left for the exact check to report, so that no bound holds for want of a ratio.
        return (other >= 0).implies(below_bound(top, bottom, self._bound.value, estimates, self._slack))

    def _generalised(self, location: Fraction, profile: Sequence[Term], point: Valuation) -> Term:
        """Return a term that equals a rival's location at this point, and is a feasible location at every point.

        A position, or a mean of positions, moves with the profile and so rules out more answers than a constant does.
        It stays in the domain, but need not stay on a site.
        """
        if not self._problem.setting.sites:
            pairs = combinations_with_replacement(dict.fromkeys(profile), 2)
            midpoints = [(a + b) * Fraction(1, 2) for a, b in pairs]
            for candidate in (*profile, *midpoints, terms.total(profile) * Fraction(1, len(profile))):
                if point.number(candidate) == location:
                    return candidate
        return terms.term(location)


def as_agent_profile(setting: SymbolicSetting, positions: Sequence[Term]) -> AgentProfile:
    """Return the positions as a profile that can be put into the terms of a game."""
    sorted_at = order_statistics(positions)

    def at_rank(rank: Term) -> Term:
        return sorted_at(min(max(0, int(rank.constant)), len(positions) - 1))

    return AgentProfile(setting, positions, rank=at_rank)
