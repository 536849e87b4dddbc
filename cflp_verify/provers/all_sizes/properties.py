"""Decides a property for every size, as in lemma "Symbolic ranks".

The queries are those for one size, with ranks that are terms in the symbolic sizes.
"""

from collections.abc import Sequence
from dataclasses import replace

from ...model.errors import Undecided
from ...model.finding import Finding, Verdict
from ...sizes.region import Sizes, show_sizes
from ...symbolic.paths import Untraceable
from ...symbolic.terms import Formula
from ...symbolic.valuation import Valuation
from ..chains.neighbours import holds_between_neighbours
from ..properties.base import Property
from ..properties.feasibility import FEASIBLE
from ..properties.verdicts import NotFeasible, decide
from .problem import FixedMProblem, Question


def require_feasible_everywhere(problem: FixedMProblem) -> None:
    """Raises unless feasibility is proved for every size, or there is no trace from which to prove anything."""
    finding = decide_everywhere(FEASIBLE, problem)
    if finding.verdict is Verdict.REFUTED:
        raise NotFeasible(finding, problem.mechanism.name)
    if finding.verdict is not Verdict.PROVED:
        try:
            problem.encoding()
        except Untraceable:
            return
        raise Undecided(f"feasibility is open: {finding.reason}")


def decide_everywhere(prop: Property, problem: FixedMProblem, at_one_size: Question | None = None) -> Finding:
    """Returns the verdict on the property for every size. `at_one_size` confirms a failure, and finds its witness."""
    question = at_one_size or (lambda one, _: decide(prop, one))
    problem.require_instances()
    if isinstance(prop, type(FEASIBLE)):
        return problem.feasibility.get(lambda: _decide(prop, problem, question))
    require_feasible_everywhere(problem.everywhere if prop.runs_on_misreports else problem)
    return _decide(prop, problem, question)


def _decide(prop: Property, problem: FixedMProblem, question: Question) -> Finding:
    try:
        if (sizes := _smallest_failure(prop, problem)) is None:
            return Finding(Verdict.PROVED)
        if (finding := problem.ask_at(sizes, question)).verdict is Verdict.PROVED:
            raise Undecided(f"the solver's counterexample at {show_sizes(sizes)} does not replay")
    except (Untraceable, Undecided) as obstacle:
        return problem.fall_back(question, str(obstacle))
    return finding


def _smallest_failure(prop: Property, problem: FixedMProblem) -> Sizes | None:
    """Returns the smallest sizes at which the solver finds a counterexample, or None if there is none at any size."""
    encoding = problem.encoding()
    if prop.by_neighbours and holds_between_neighbours(encoding, prop.name):
        return None

    def counterexample(conditions: Sequence[Formula]) -> Valuation | None:
        setting = replace(encoding.symbolic_setting, assumptions=(*encoding.symbolic_setting.assumptions, *conditions))
        if conditions and problem.region.point(conditions) is None:
            return None
        return next((candidate.point for candidate in prop.search(replace(encoding, symbolic_setting=setting))), None)

    return problem.region.smallest(counterexample)
