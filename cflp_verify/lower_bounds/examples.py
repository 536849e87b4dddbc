"""The profiles that an adversary asks when every answer is optimal, for a picture of its proof."""

from contextlib import suppress
from fractions import Fraction
from typing import Any

from ..model.errors import OutOfTime
from ..model.evaluation import Evaluation
from ..model.numbers import Profile
from ..model.optimum import Total, best_outcome
from ..provers.problem import FixedSizeProblem
from ..provers.ratios.optimum import rival_of, score
from ..scoring.replay import position, positions
from ..solver.z3_solver import recording
from .bound import Bound
from .escapes import served

_MOST_AGENTS, MOST_PICTURED = 200, 12


def optimal_answer(problem: FixedSizeProblem, bound: Bound, profile: Profile) -> Evaluation:
    total = problem.terms.total
    answer = Evaluation(
        problem.setting, profile, (best_outcome(profile, problem.setting, total or Total.SOCIAL)[1],), bound.free
    )
    with recording(None):
        return answer if total else rival_of(answer, score(problem, answer))


class _Optimum:
    def __init__(self, problem: FixedSizeProblem, bound: Bound) -> None:
        self._problem, self._bound, self.slack = problem, bound, position(Fraction(1, 100))
        self.answers: dict[Profile, Evaluation] = {}

    def __call__(self, profile: Any) -> list[Any]:
        asked = tuple(Fraction(self.slack.coerce(entry)._value) for entry in profile)
        self.answers[asked] = optimal_answer(self._problem, self._bound, asked)
        return positions(served(self.answers[asked]))

    up_to_names = __call__


def example(problem: FixedSizeProblem, bound: Bound) -> tuple[Evaluation, ...]:
    """As far as the adversary gets: it need not expect these answers, which are not truthful."""
    optimum = _Optimum(problem, bound)
    if problem.setting.n <= _MOST_AGENTS:
        with suppress(Exception, OutOfTime), problem.mechanism.running():
            problem.mechanism.call_user(optimum, problem.setting)
    return tuple(optimum.answers.values())[:MOST_PICTURED]
