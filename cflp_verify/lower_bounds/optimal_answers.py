"""Answers profiles optimally, for the search and for the proofs about lotteries."""

from ..model.evaluation import Evaluation
from ..model.numbers import Profile
from ..model.optimum import Total, best_outcome
from ..provers.problem import FixedSizeProblem
from ..provers.ratios.optimum import rival_of, score
from ..solver.evidence import recording
from .bound import Bound

MOST_PICTURED = 12  # profiles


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
