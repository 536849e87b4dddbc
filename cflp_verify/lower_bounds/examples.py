"""The profiles that an adversary asks when every answer is optimal, for a picture of its proof."""

from contextlib import suppress
from fractions import Fraction
from typing import Any

from ..model.errors import OutOfTime
from ..model.evaluation import Evaluation
from ..model.numbers import Profile
from ..model.optimum import Total, best_outcome
from ..provers.ratios.optimum import rival_of, score
from ..provers.subject import Subject
from ..scoring.replay import position, positions
from ..solver.z3_solver import recording
from .classes import Bound
from .escapes import served

_MOST_AGENTS, MOST_PICTURED = 200, 12


def optimal_answer(subject: Subject, bound: Bound, profile: Profile) -> Evaluation:
    total = subject.terms.total
    answer = Evaluation(
        subject.setting, profile, (best_outcome(profile, subject.setting, total or Total.SOCIAL)[1],), bound.free
    )
    with recording(None):
        return answer if total else rival_of(answer, score(subject, answer))


class _Optimum:
    def __init__(self, subject: Subject, bound: Bound) -> None:
        self._subject, self._bound, self.slack = subject, bound, position(Fraction(1, 100))
        self.answers: dict[Profile, Evaluation] = {}

    def __call__(self, profile: Any) -> list[Any]:
        asked = tuple(Fraction(self.slack.coerce(entry)._value) for entry in profile)
        self.answers[asked] = optimal_answer(self._subject, self._bound, asked)
        return positions(served(self.answers[asked]))

    up_to_names = __call__


def example(subject: Subject, bound: Bound) -> tuple[Evaluation, ...]:
    """As far as the adversary gets: it need not expect these answers, which are not truthful."""
    optimum = _Optimum(subject, bound)
    if subject.setting.n <= _MOST_AGENTS:
        with suppress(Exception, OutOfTime), subject.mechanism.running():
            subject.mechanism.call_user(optimum, subject.setting)
    return tuple(optimum.answers.values())[:MOST_PICTURED]
