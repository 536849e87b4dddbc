"""Chooses the writer in the layer `lean` that suits a finding, and hands it the problem."""

from dataclasses import replace
from fractions import Fraction

from ...lean.axioms import axiom_certificate
from ...lean.errors import NoCertificate
from ...lean.lower_bounds import lower_bound_certificate
from ...lean.lower_bounds.refuted import refuted_bound_certificate
from ...lean.properties import property_certificate
from ...lean.ratios import ratio_certificate
from ...lean.refutations import refutation_certificate
from ...model.finding import Finding
from ...model.setting import Setting
from ...provers.rules import AnyProblem
from ...sizes.every_m import EveryMFamily
from ...sizes.family import sizes_of
from ..kinds.equivalence import Equivalence
from ..kinds.lower_bounds import LowerBound
from ..kinds.properties import PROPERTIES, HasProperty
from ..kinds.ratios import ApproximationRatio
from ..worker_context import WorkerContext


def certificate(context: WorkerContext, finding: Finding) -> str:
    """Return the text of the file, or raise `NoCertificate`. For a refutation, the scope is the witness's setting."""
    question = context.request.question
    if isinstance(question, HasProperty):
        return _of_a_property(context, question.property, finding)
    if isinstance(question, ApproximationRatio):
        return _of_a_ratio(context, question, finding)
    if isinstance(question, Equivalence):
        return _of_an_equivalence(context, finding)
    assert isinstance(question, LowerBound)
    return _of_a_lower_bound(context, question, finding)


def _problem(context: WorkerContext) -> AnyProblem:
    if isinstance(context.scope, EveryMFamily):
        return context.every_m_problem
    return context.problem_of(context.functions.first)


def _of_a_property(context: WorkerContext, name: str, finding: Finding) -> str:
    if name not in PROPERTIES:
        if finding.is_proved:
            raise NoCertificate("an axiom of your own is certified only where it is refuted")
        return axiom_certificate(context.problem, context.functions.axiom(name), finding)
    if finding.is_proved:
        return property_certificate(_problem(context), name)
    return refutation_certificate(context.problem, name, finding)


def _of_a_ratio(context: WorkerContext, question: ApproximationRatio, finding: Finding) -> str:
    if finding.is_proved or _claim_is_too_high(finding):
        return ratio_certificate(_problem(context), question.formula, question.exact, finding)
    return refutation_certificate(context.problem, "ratio", finding, question.formula)


def _claim_is_too_high(finding: Finding) -> bool:
    """Return whether a claimed ratio is refuted by the proof of a lower one, which no witness can show."""
    claimed = finding.details.get("claimed")
    if claimed is None or not isinstance(finding.value, Fraction):
        return False
    return claimed == "inf" or finding.value < Fraction(claimed)


def _of_an_equivalence(context: WorkerContext, finding: Finding) -> str:
    if finding.is_proved:
        raise NoCertificate("that two mechanisms are equivalent has no proof in Lean")
    other = context.problem.relative(mechanism=context.functions.other)
    return refutation_certificate(context.problem, "equivalent", finding, other=other)


def _of_a_lower_bound(context: WorkerContext, question: LowerBound, finding: Finding) -> str:
    if not finding.is_proved:
        beaten = question.with_value(question.bound_in(context), sizes_of(context.problem.setting))
        return refuted_bound_certificate(context.problem.relative(mechanism=context.functions.other), beaten, finding)
    bound = question.bound if isinstance(context.scope, EveryMFamily) else question.bound_in(context)
    if isinstance(context.scope, Setting):
        bound = replace(bound, value=Fraction(finding.details["at_least"]))
        return lower_bound_certificate(context.problem, bound, finding)
    return lower_bound_certificate(_problem(context), bound, finding, question.formula)
