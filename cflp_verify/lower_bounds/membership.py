"""Whether a mechanism is in a bound's class, and if so its ratio."""

from dataclasses import replace

from ..model.errors import Undecided
from ..model.finding import Finding, Verdict
from ..provers.problem import FixedSizeProblem
from ..provers.properties.anonymity import ANONYMOUS
from ..provers.properties.base import find
from ..provers.properties.feasibility import FEASIBLE
from ..provers.properties.truthfulness import TRUTHFUL
from ..provers.properties.verdicts import decide, proved_encoding
from ..provers.ratios.verdicts import RatioClaim, decide_ratio
from ..sizes.family import sizes_of
from ..symbolic import terms
from .bound import Bound


def _builds_outside(problem: FixedSizeProblem) -> bool:
    """On any reports, since a bound's lies need not meet the precondition."""
    encoding = proved_encoding(problem.relative(everywhere=True))
    profile, inside = encoding.profile(), encoding.symbolic_setting.in_domain
    chance = encoding.expectation(
        profile,
        lambda draw: terms.ite(
            terms.all_of(inside(y, y) for y in map(profile.bind, draw.locations)), terms.term(0), terms.term(1)
        ),
    )
    return any(True for _ in find("it builds outside the domain", profile, [chance > 0]))


def _outside_the_class(problem: FixedSizeProblem, bound: Bound) -> str:
    name, encoding = problem.mechanism.name, problem.encoding()
    if encoding.program.is_lottery and not bound.randomized:
        return f"{name} is a lottery, so the bound says nothing about it and it was not compared."
    if problem.setting.m > 1 and (bound.free or not problem.terms.total) and encoding.rival_is_free != bound.free:
        reason = "it imposes facilities" if bound.free else "its agents choose, so it is judged against another optimum"
        return f"{name} was not compared: {reason}."
    if bound.in_domain and _builds_outside(problem):
        return f"{name} does not refute it, since it builds outside the domain."
    return ""


def ratio_in_class(problem: FixedSizeProblem, bound: Bound) -> Finding | str:
    """The mechanism's proved ratio, or why it is outside the class."""
    name = problem.mechanism.name
    for each in (FEASIBLE, TRUTHFUL, *([ANONYMOUS] if bound.anonymous else [])):
        if not (finding := decide(each, problem)).decided:
            raise Undecided(f"{name} is {finding.reason}")
        if not finding.is_proved:
            return f"{name} does not refute it, since it is not {each.name}."
        if each is FEASIBLE and (outside := _outside_the_class(problem, bound)):
            return outside
    ratio = decide_ratio(RatioClaim(), problem, sizes_of(problem.setting))
    if not ratio.is_proved or isinstance(ratio.value, str | None):
        raise Undecided(f"the ratio of {name} is {ratio.reason}")
    return ratio


def beats_bound(problem: FixedSizeProblem, bound: Bound) -> Finding | str:
    """A refutation, if the mechanism is in the bound's class and does better. Otherwise why it is outside, if it is."""
    if isinstance(ratio := ratio_in_class(problem, bound), str):
        return ratio
    if isinstance(ratio.value, str | None) or ratio.value >= bound.value:
        return ""
    name = problem.mechanism.name
    kind = ", ".join(
        [*["deterministic"] * (not bound.randomized), "feasible", "truthful", *["anonymous"] * bound.anonymous]
    )
    reason = f"{name} is proved {kind}, and its {problem.game.measure} is {ratio.value}, below {bound.value}"
    return replace(ratio, verdict=Verdict.REFUTED, reason=reason, details={"refuted_by": name})
