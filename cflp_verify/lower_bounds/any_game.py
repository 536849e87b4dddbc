"""One path of an adversary, in any game. The optimum has no formula, so answers are compared with rival outcomes.

A mechanism below the bound is below it against every feasible rival. Wherever the solver's answers are not, the
optimum that beats them joins the rivals.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations_with_replacement

from ..encoding.profiles import AgentProfile
from ..encoding.rival import AnyOutcome, nearest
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
from .cases import Case, Questions
from .constraints import PURPOSE, below_bound, coincidence_facts
from .escapes import Escape
from .questioning import profile_name, served_at

_ROUNDS = 40


class GameCase(Case):
    def __init__(self, problem: FixedSizeProblem, bound: Bound, questions: Questions) -> None:
        super().__init__(problem, bound, questions)
        self._game, symbolic_setting = problem.terms, problem.symbolic_setting
        self._profiles = [profile_of(symbolic_setting, asked) for asked in self._asked]
        self._answers = [
            AnyOutcome(symbolic_setting, self._game, bound.free, f"_{profile_name(q)}_site")
            for q in range(len(self._asked))
        ]
        self._rivals: list[list[Formula]] = [[] for _ in self._asked]

    def _counts(self, question: int) -> Formula:
        return self._profiles[question].bind(self._game.given)

    def _loss(self, question: int, agent: int, position: Term) -> Term:
        return self._loss_at(position, served_at(question, agent), self._answers[question].locations)

    def _loss_at(self, position: Term, served: Term, locations: Sequence[Term]) -> Term:
        value = self._game.value(
            position, lambda: nearest(position, locations) if self._bound.free else served, locations
        )
        return value * self._game.game.sign

    def _facts(self, incentives: dict[str, Formula]) -> dict[str, Formula]:
        facts, noun = dict(incentives), self._game.game.measure
        for question in self._open:
            asked, answer = self._asked[question], self._answers[question]
            serves = [served_at(question, agent).equals(answer.served_at(agent, x)) for agent, x in enumerate(asked)]
            below = self._counts(question).implies(terms.all_of(self._rivals[question]))
            name = f"the outcome on {profile_name(question)} is feasible, with its {noun} below {self._bound.value}"
            facts[name] = terms.all_of([*answer.constraints(), *serves, below])
        return facts

    def decide(self) -> Escape | list[str]:
        incentives = self._incentives() | coincidence_facts(self._asked, [each.locations for each in self._answers])
        found = self._refined(lambda: solve_or_explain(PURPOSE, self._given, self._facts(incentives)))
        if isinstance(found, Escape) and not found.is_lawful(self._problem, self._bound):
            raise Undecided("the escaping answers do not check in exact arithmetic")
        return found

    def guess(self) -> list[Evaluation] | None:
        incentives = self._incentives(evident=True)
        found = self._refined(lambda: solve(PURPOSE, self._all(self._facts(incentives))) or [])
        return list(found.answers) if isinstance(found, Escape) else None

    def _refined(self, ask: Callable[[], Valuation | list[str]]) -> Escape | list[str]:
        problem = self._problem
        for _ in range(_ROUNDS):
            if isinstance(point := ask(), list):
                return point
            runs = {question: self._run(question, point) for question in self._open}
            scores = {question: score(problem, run) for question, run in runs.items() if problem.counts(run.profile)}
            room = self._bound.value - point.number(self._slack)
            beaten = {question: each.rival for question, each in scores.items() if each.measure() > room and each.rival}
            if not beaten:
                return Escape(list(runs.values()), point.number(self._slack))
            for question, rival in beaten.items():
                self._rivals[question].append(self._no_worse_than(question, rival, point))
        raise Undecided(f"{_ROUNDS} rounds of rival outcomes neither contradict the answers nor let them escape")

    def _run(self, question: int, point: Valuation) -> Evaluation:
        outcome = self._answers[question].at(point, self._setting, tuple(map(point.number, self._asked[question])))
        return replace(outcome, free=self._bound.free)

    def _no_worse_than(self, question: int, rival: Allocation, point: Valuation) -> Formula:
        game, asked, bind = self._game, self._asked[question], self._profiles[question].bind
        locations = [next(self._like(location, asked, point)) for location in rival.locations]
        sign, pairs = game.game.sign, zip(asked, rival.assignment, strict=True)
        other = game.objective([self._loss_at(x, locations[j], locations) * sign for x, j in pairs], bind)
        own = game.objective([self._loss(question, agent, x) * sign for agent, x in enumerate(asked)], bind)
        top, bottom = (other, own) if game.game.maximises else (own, other)
        if game.game.additive:
            return top - bottom <= self._bound.value - self._slack
        # A negative value is left for the exact check to report, so that no bound holds for want of a ratio.
        scales = [point.number(bottom) / share for share in (1, 2, 64) if point.number(bottom) > 0]
        return (other >= 0).implies(below_bound(top, bottom, self._bound.value, scales, self._slack))

    def _like(self, location: Fraction, asked: Sequence[Term], point: Valuation) -> Iterator[Term]:
        """Terms that have this value here and are always feasible locations, those that follow the profile first."""
        means = [(a + b) * Fraction(1, 2) for a, b in combinations_with_replacement(dict.fromkeys(asked), 2)]
        centres = [*asked, *means, terms.total(asked) * Fraction(1, len(asked))]
        yield from (each for each in centres if not self._problem.setting.sites and point.number(each) == location)
        yield terms.term(location)


def profile_of(setting: SymbolicSetting, asked: Sequence[Term]) -> AgentProfile:
    statistic = order_statistics(asked)
    return AgentProfile(setting, asked, rank=lambda place: statistic(min(max(0, int(place.constant)), len(asked) - 1)))
