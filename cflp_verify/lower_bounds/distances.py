"""One path of an adversary, for the sum or the maximum of distances, whose optimum has a closed form."""

from collections.abc import Sequence
from fractions import Fraction

from ..encoding.symbolic_setting import SymbolicSetting
from ..model.errors import Undecided
from ..model.evaluation import Evaluation
from ..model.optimum import Total
from ..provers.problem import FixedSizeProblem
from ..solver.z3_solver import recording, solve, solve_or_explain
from ..symbolic import terms
from ..symbolic.terms import Formula, Term
from ..symbolic.valuation import Valuation
from .answers import Answer, FreeAnswer, sites_of
from .bound import Bound
from .cases import Case, Questions
from .constraints import PURPOSE, below_bound, coincidence_facts
from .escapes import Escape
from .questioning import SLACK, profile_name, served_at

_REFINEMENTS = 8


class DistanceCase(Case):
    def __init__(self, problem: FixedSizeProblem, total: Total, bound: Bound, questions: Questions) -> None:
        super().__init__(problem, bound, questions)
        self._total, self._scales = total, [Fraction(1, 2), Fraction(1, 64)]
        self._sites = [sites_of(question, self._setting.m) for question in range(len(self._asked))]
        self._facts = self._incentives(evident=True)

    def _loss(self, question: int, agent: int, position: Term) -> Term:
        return self._loss_at(position, served_at(question, agent), self._sites[question])

    def _loss_at(self, position: Term, served: Term, locations: Sequence[Term]) -> Term:
        return terms.minimum(abs(position - place) for place in (locations if self._bound.free else [served]))

    def guess(self) -> list[Evaluation] | None:
        answers = self._answers(everyone=False)
        point = solve(PURPOSE, self._all(self._facts | self._outcome_facts(answers)))
        return None if point is None else self._runs(answers, point)

    def decide(self) -> Escape | list[str]:
        if self._facts and isinstance(core := solve_or_explain(PURPOSE, self._given, self._facts), list):
            return core
        for attempt in range(_REFINEMENTS):
            if attempt == 1:
                self._facts |= self._incentives() | coincidence_facts(
                    self._asked, self._sites if self._bound.free else ()
                )
            answers = self._answers(everyone=attempt > 0)
            facts = self._facts | self._outcome_facts(answers)
            if isinstance(point := solve_or_explain(PURPOSE, self._given, facts), list):
                return point
            if escape := self._escape_at(answers, point) or self._exact_escape(
                answers, [*self._given, *facts.values()], point
            ):
                return escape
            optima = (point.number(answer.optimum(self._total)) for answer in answers)
            self._scales += [optimum * share for optimum in optima if optimum for share in (1, Fraction(1, 2))]
        raise Undecided(
            "the slack multiplies an optimum that varies, and the linear estimates of that do not settle it"
        )

    def _answers(self, everyone: bool) -> list[Answer]:
        setting = SymbolicSetting.of(self._setting)
        used = terms.subterms(
            [*self._given, *self._facts.values(), *(entry for asked in self._asked for entry in asked)]
        )
        singled_out = {terms.term(node) for node in used if isinstance(node, terms.Atom)}
        if everyone:
            singled_out = {
                served_at(question, agent) for question in range(len(self._asked)) for agent in setting.agents
            }
        kind = FreeAnswer if self._bound.free else Answer
        return [kind(setting, question, self._asked[question], singled_out) for question in self._open]

    def _outcome_facts(self, answers: list[Answer]) -> dict[str, Formula]:
        kind, facts = self._total, {}
        for question, answer in zip(self._open, answers, strict=True):
            below = below_bound(answer.cost(kind), answer.optimum(kind), self._bound.value, self._scales, self._slack)
            name = f"the outcome on {profile_name(question)} is feasible, with a ratio below {self._bound.value}"
            facts[name] = terms.all_of([*answer.structure(), below])
        return facts

    def _runs(self, answers: list[Answer], point: Valuation) -> list[Evaluation]:
        profiles = (tuple(map(point.number, self._asked[question])) for question in self._open)
        return [
            Evaluation(self._setting, x, (each.allocation(point),), self._bound.free)
            for x, each in zip(profiles, answers, strict=True)
        ]

    def _escape_at(self, answers: list[Answer], point: Valuation) -> Escape | None:
        escape = Escape(self._runs(answers, point), point.number(SLACK))
        return escape if escape.is_lawful(self._problem, self._bound) else None

    def _exact_escape(self, answers: list[Answer], formulas: list[Formula], point: Valuation) -> Escape | None:
        """With the slack fixed, the ratio's constraint is linear as it stands."""
        kind = self._total
        for slack in (Fraction(1, 100), point.number(SLACK), point.number(SLACK) / 1000):
            exact = [answer.cost(kind) <= (self._bound.value - slack) * answer.optimum(kind) for answer in answers]
            with recording(None):
                found = solve(PURPOSE, [*formulas, SLACK.equals(slack), *exact])
            if found:
                return self._escape_at(answers, found)
        return None
