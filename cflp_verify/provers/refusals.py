"""Whether a mechanism that refuses something refuses the whole setting: at every size, and on every profile."""

from ..model.errors import InputError, Undecided, UnsupportedSetting
from ..model.evaluation import Infeasible
from ..model.finding import Finding, Verdict
from ..model.numbers import write_profile
from ..symbolic.paths import Untraceable
from .problem import Problem, Sample


def judge_refusal(problem: Problem, refusal: UnsupportedSetting) -> Finding:
    """Always an error, but only a refusal of the whole meets a claim that expects one."""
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


def _accepts(problem: Problem, sample: Sample) -> bool:
    try:
        problem.call(sample)
    except UnsupportedSetting:
        return False
    except (Infeasible, InputError):
        pass
    return True
