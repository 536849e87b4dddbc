"""Splits a verdict into the statements that get a Lean file each. Most verdicts are one statement."""

from dataclasses import dataclass, replace
from fractions import Fraction

from ...lean.errors import NoCertificate
from ...model.finding import Finding, Verdict
from ...sizes.expression import constant
from ..input_types import covers_several_types
from ..kinds.equivalence import Equivalence
from ..kinds.gaps import Gap, candidates
from ..kinds.lower_bounds import LowerBound
from ..kinds.properties import HasProperty
from ..kinds.ratios import ApproximationRatio
from ..requests import Request


@dataclass(frozen=True, eq=False)
class Part:
    """One statement to certify: a request and its finding. With no finding, the worker decides the request first."""

    request: Request
    finding: Finding | None
    covers: str = ""  # the statement in words, where the verdict has several

    def key(self) -> tuple[object, ...]:
        """Return a key that is equal for parts that would get the same file."""
        request, verdict = self.request, self.finding.verdict if self.finding is not None else None
        return request.sources_key(), request.scope_key(), repr(request.question), verdict, self.covers


def parts_of(request: Request, finding: Finding) -> list[Part]:
    """Return the statements that make up the finding, or raise `NoCertificate`."""
    question = request.question
    finding = replace(finding, queries=(), listings=())  # a worker has no use for these, and they can be large
    if isinstance(question, Gap) and "lower" in finding.details and finding.verdict is not Verdict.ERROR:
        return _both_bounds(question, request, finding)
    if finding.verdict not in (Verdict.PROVED, Verdict.REFUTED):
        raise NoCertificate(f"the verdict is {finding.verdict}, which is neither a proof nor a refutation")
    if not isinstance(question, HasProperty | ApproximationRatio | Equivalence | LowerBound):
        raise NoCertificate(f"a claim of the kind {question.property} has no statement in Lean")
    if finding.is_proved and covers_several_types(finding):
        raise NoCertificate("the function tests the type of its reports, so the verdict is about several rules")
    return [Part(request, finding)]


def _both_bounds(gap: Gap, request: Request, finding: Finding) -> list[Part]:
    """Return the lower bound, and that the best mechanism is in the class and has no greater ratio than was found."""
    lower, upper = Fraction(finding.details["lower"]), finding.details["upper"]
    parts = []
    if "adversary" in finding.details:  # without one, the bound is the least value that there is
        proof = replace(
            finding, verdict=Verdict.PROVED, value=lower, details=finding.details | {"at_least": str(lower)}
        )
        bound = replace(request, question=replace(gap, formula=constant(lower)))
        parts.append(Part(bound, proof, f"no mechanism is below {lower}"))
    for name in finding.details["upper_by"][:1]:
        about = replace(request, source=next(each for each in candidates(gap, request) if each.name == name))
        properties = ["feasible", "truthful", "anonymous"] if gap.bound.anonymous else ["feasible", "truthful"]
        parts += [Part(replace(about, question=HasProperty(each)), None, f"{name} is {each}") for each in properties]
        ratio = ApproximationRatio.of(gap.objective, gap.additive, None, upper)
        parts.append(Part(replace(about, question=ratio), None, f"{name} has {ratio.title}"))
    if not parts:
        raise NoCertificate("neither bound is known")
    return parts
