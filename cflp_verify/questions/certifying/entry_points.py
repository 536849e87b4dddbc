"""Chooses the writer in the layer `lean` that suits a finding, and hands it the problem."""

from fractions import Fraction

from ...lean.errors import NoCertificate
from ...lean.properties import property_certificate
from ...lean.ratios import ratio_certificate
from ...lean.refutations import refutation_certificate
from ...model.finding import Finding
from ...provers.rules import AnyProblem
from ...sizes.every_m import EveryMFamily
from ..kinds.equivalence import Equivalence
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
    raise NoCertificate("a lower bound has no statement in Lean")


def _problem(context: WorkerContext) -> AnyProblem:
    if isinstance(context.scope, EveryMFamily):
        return context.every_m_problem
    return context.problem_of(context.functions.first)


def _of_a_property(context: WorkerContext, name: str, finding: Finding) -> str:
    if name not in PROPERTIES:
        raise NoCertificate("an axiom of your own has no statement in Lean")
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
