"""Decides whether a mechanism that refuses one instance refuses them all: at every size, and on every profile."""

from ..model.errors import InputError, Undecided, UnsupportedSetting
from ..model.evaluation import Infeasible
from ..model.finding import Finding, Verdict
from ..model.numbers import write_profile
from ..symbolic.paths import Untraceable
from .faithfulness import Sample
from .traced_problem import TracedProblem


def judge_refusal(problem: TracedProblem, refusal: UnsupportedSetting) -> Finding:
    """Returns an `error`. It is marked `refused`, as a claim may expect, only if every instance is refused."""
    try:
        program, obstacle = problem.traced(), ""
        problem.require_pure()
        if not all(leaf.refuses for leaf in program.leaves):
            obstacle = "its trace does not"
    except (Undecided, Untraceable) as stop:
        program, obstacle = None, str(stop)
    if not obstacle:
        return Finding(Verdict.ERROR, str(refusal), refused=True)
    if accepted := next((sample for sample in problem.samples(program) if _accepts(problem, sample)), None):
        setting, profile, sizes, _ = accepted
        example = f"{setting}; rule the others out with --where" if sizes else write_profile(profile)[:200]
        return Finding(Verdict.ERROR, f"{refusal} (but it accepts {example})")
    return Finding(Verdict.ERROR, f"{refusal} (that it always refuses is not proved: {obstacle})")


def _accepts(problem: TracedProblem, sample: Sample) -> bool:
    try:
        problem.call(sample)
    except UnsupportedSetting:
        return False
    except (Infeasible, InputError):
        pass
    return True
