"""Answers profiles optimally, which gives the profiles that are drawn in the picture of a proof."""

from contextlib import suppress
from fractions import Fraction

from ..model.errors import OutOfTime
from ..model.evaluation import Evaluation
from ..model.numbers import Profile
from ..model.optimum import Total, best_outcome
from ..provers.problem import FixedSizeProblem
from ..provers.ratios.optimum import rival_of, score
from ..solver.evidence import recording
from .bound import Bound
from .replaying import run_adversary
from .surviving_answers import places_served
from .variables import SAMPLE_SLACK

MOST_PICTURED = 12  # profiles
_MOST_AGENTS = 200


def optimal_answer(problem: FixedSizeProblem, bound: Bound, profile: Profile) -> Evaluation:
    """Return an outcome that is optimal on the profile, in the problem's game."""
    total = problem.terms.total
    _, allocation = best_outcome(profile, problem.setting, total or Total.SOCIAL)
    answer = Evaluation(problem.setting, profile, (allocation,), bound.free)
    if total:
        return answer
    # In any other game, scoring some feasible outcome finds the optimum.
    with recording(None):
        return rival_of(answer, score(problem, answer))


def example_run(problem: FixedSizeProblem, bound: Bound) -> tuple[Evaluation, ...]:
    """Return the first profiles that the adversary asks when every answer is optimal, with those answers."""
    answers: dict[Profile, Evaluation] = {}

    def answer(profile: Profile) -> list[Fraction]:
        answers[profile] = optimal_answer(problem, bound, profile)
        return places_served(answers[profile])

    if problem.setting.n <= _MOST_AGENTS:
        # Optimal answers are not truthful, so the adversary need not expect them, and may fail on the way.
        with suppress(Exception, OutOfTime):
            run_adversary(problem.mechanism, problem.setting, answer, SAMPLE_SLACK)
    return tuple(answers.values())[:MOST_PICTURED]
