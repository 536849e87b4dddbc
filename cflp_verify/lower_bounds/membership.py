"""Decides whether a mechanism belongs to the class that a bound is about, and whether it then beats the bound."""

from dataclasses import replace

from ..model.errors import Undecided
from ..model.finding import Finding, Verdict
from ..model.outcome import Draw
from ..provers.problem import FixedSizeProblem
from ..provers.properties.anonymity import ANONYMOUS
from ..provers.properties.base import find
from ..provers.properties.feasibility import FEASIBLE
from ..provers.properties.truthfulness import TRUTHFUL
from ..provers.properties.verdicts import decide, proved_encoding
from ..provers.ratios.verdicts import RatioClaim, decide_ratio
from ..sizes.family import sizes_of
from ..symbolic import terms
from ..symbolic.terms import Term
from .bound import Bound


def _builds_outside(problem: FixedSizeProblem) -> bool:
    """Return whether any reports can put a facility outside the domain. Lies need not meet the precondition."""
    encoding = proved_encoding(problem.relative(everywhere=True))
    profile = encoding.profile()

    def one_if_outside(draw: Draw[Term]) -> Term:
        inside = terms.all_of(encoding.symbolic_setting.in_domain(y, y) for y in map(profile.bind, draw.locations))
        return terms.ite(inside, terms.term(0), terms.term(1))

    probability = encoding.expectation(profile, one_if_outside)
    return any(True for _ in find("it builds outside the domain", profile, [probability > 0]))


def _why_another_kind(problem: FixedSizeProblem, bound: Bound) -> str:
    """Return why a feasible mechanism is not of the kind that the bound is about, or "" if it is."""
    name, encoding = problem.mechanism.name, problem.encoding()
    if encoding.program.is_lottery and not bound.randomized:
        return f"{name} is a lottery, so the bound says nothing about it and it was not compared."
    # For the sum or the maximum of distances, a mechanism whose agents choose is also one that imposes their choice.
    choice_matters = problem.setting.m > 1 and (bound.free or not problem.terms.total)
    if choice_matters and encoding.rival_is_free != bound.free:
        reason = "it imposes facilities" if bound.free else "its agents choose, so it is judged against another optimum"
        return f"{name} was not compared: {reason}."
    if bound.in_domain and _builds_outside(problem):
        return f"{name} does not refute it, since it builds outside the domain."
    return ""


def ratio_in_class(problem: FixedSizeProblem, bound: Bound) -> Finding | str:
    """Return the mechanism's proved ratio, or a sentence that says why it is outside the bound's class."""
    name = problem.mechanism.name
    required = [FEASIBLE, TRUTHFUL, ANONYMOUS] if bound.anonymous else [FEASIBLE, TRUTHFUL]
    for each in required:
        finding = decide(each, problem)
        if not finding.decided:
            raise Undecided(f"{name} is {finding.reason}")
        if not finding.is_proved:
            return f"{name} does not refute it, since it is not {each.name}."
        if each is FEASIBLE and (reason := _why_another_kind(problem, bound)):
            return reason
    ratio = decide_ratio(RatioClaim(), problem, sizes_of(problem.setting))
    if not ratio.is_proved or isinstance(ratio.value, str | None):
        raise Undecided(f"the ratio of {name} is {ratio.reason}")
    return ratio


def refutation_by_mechanism(problem: FixedSizeProblem, bound: Bound) -> Finding | str:
    """Return a refutation of the bound, if the mechanism is in its class and does better.

    Otherwise return a sentence that says why the mechanism is outside the class, or "" if it is inside.
    """
    ratio = ratio_in_class(problem, bound)
    if isinstance(ratio, str):
        return ratio
    if isinstance(ratio.value, str | None) or ratio.value >= bound.value:
        return ""
    proved = ["feasible", "truthful"]
    if not bound.randomized:
        proved.insert(0, "deterministic")
    if bound.anonymous:
        proved.append("anonymous")
    name, measure = problem.mechanism.name, problem.game.measure
    reason = f"{name} is proved {', '.join(proved)}, and its {measure} is {ratio.value}, below {bound.value}"
    return replace(ratio, verdict=Verdict.REFUTED, reason=reason, details={"refuted_by": name})
