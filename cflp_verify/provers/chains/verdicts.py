"""Properties and ratios for every m and k."""

from collections.abc import Sequence
from functools import partial

from ...model import limits
from ...model.errors import Undecided
from ...model.finding import Finding, Verdict
from ...sizes.quotient import Quotient
from ...sizes.region import Region, Sizes, show_sizes, size_variable
from ...symbolic import terms
from ...symbolic.paths import Untraceable
from ...symbolic.terms import Formula
from ..all_sizes.fitting import find_formula
from ..all_sizes.problem import FAILED, Question
from ..properties.base import Property
from ..properties.feasibility import FEASIBLE
from ..ratios.verdicts import RatioClaim, decide_ratio
from .costs import is_at_most
from .neighbours import PURPOSE, chain_failures
from .problem import EveryMProblem, MayFail
from .ratios import prove_along

_SIZES_BY_HAND = 4
_FITTED_SIZES = 28  # three values of m of each parity


class _FailsAt(Exception):
    def __init__(self, finding: Finding) -> None:
        super().__init__()
        self.finding = finding


def _settle(problem: EveryMProblem, question: Question, sizes: Sizes) -> Finding:
    if sizes["m"] > limits.FACILITIES:
        raise Undecided(f"it may fail at {show_sizes(sizes)}, beyond the limit of {limits.FACILITIES} facilities")
    if (finding := problem.ask_at(sizes, question)).verdict in FAILED:
        raise _FailsAt(finding)
    if not finding.is_proved:
        raise Undecided(f"at {show_sizes(sizes)} it is {finding.reason}")
    return finding


def _rule_out(problem: EveryMProblem, question: Question, failures: Sequence[Formula], cause: str) -> None:
    """Returns if none of the failures can occur. One that can may be out of reach, so its least sizes are tried."""
    region = problem.region
    failures = [each for each in failures if problem.symbolic_setting.solve(PURPOSE, [each])]
    for _ in range(_SIZES_BY_HAND):
        if (sizes := region.within(terms.any_of(failures)).smallest()) is None:
            return
        _settle(problem, question, sizes)
        region = region.within(~region.is_at(sizes))
    raise Undecided(cause)


def _decided(problem: EveryMProblem, question: Question, prove: "partial[Finding]") -> Finding:
    try:
        try:
            finding = prove()
            problem.require_exact_steps()
            return finding
        except MayFail as failure:
            _rule_out(problem, question, [failure.where], str(failure))
            raise
    except _FailsAt as failure:
        return failure.finding
    except (Untraceable, Undecided) as obstacle:
        return problem.fall_back(question, str(obstacle))


def _property(prop: Property, problem: EveryMProblem, question: Question) -> Finding:
    if not (prop is FEASIBLE or prop.by_neighbours):
        raise Undecided(f"{prop.name} needs a numeric m")
    chain = problem.chain()
    if prop is not FEASIBLE:
        _rule_out(
            problem,
            question,
            chain_failures(chain, prop.name),
            "no invariant was found that rules out a failure between neighbouring blocks",
        )
    return Finding(Verdict.PROVED)


def decide_for_every_m(prop: Property, problem: EveryMProblem, question: Question) -> Finding:
    return _decided(problem, question, partial(_property, prop, problem, question))


def _least_m_unproved(holds_in: "partial[bool]", region: Region) -> Sizes | None:
    """Bisects for the least m up to which the upper bound is not proved."""
    m, low, high = size_variable("m"), 1, limits.FACILITIES
    while low < high:
        middle = min((low + high) // 2, 2 * low)
        part = region.within(m <= middle)
        low, high = (middle + 1, high) if part.point() is None or holds_in(part) else (low, middle)
    return region.within(m >= low).smallest()


def _ratio(claim: RatioClaim, problem: EveryMProblem, question: Question) -> Finding:
    chain, total, formula, families = problem.chain(), problem.terms.total, claim.formula, []
    assert formula is not None
    if total is None:
        raise Undecided("where m is a name, only the ratio of the sum or the maximum of distances is proved")
    settled: list[Finding] = []

    def settle(sizes: Sizes) -> None:
        settled.append(_settle(problem, question, sizes))

    for least in problem.region.first(2):
        _settle(problem, question, least)
    for case in problem.region.cases(lambda: Quotient.of(formula.value(problem.formula_names()))):
        part, bound = problem.region.within(*case.conditions), case.value
        if sizes := part.within(bound.top < bound.bottom).smallest():
            settle(sizes)
            raise Undecided(f"the formula is below 1 at {show_sizes(sizes)}")
        if (found := prove_along(chain, total, part, bound, claim.exact, settle)) is None:
            for least in part.first(_SIZES_BY_HAND):
                settle(least)
            if sizes := _least_m_unproved(
                partial(lambda each, bound: is_at_most(chain, total, each, bound), bound=bound), part
            ):
                for each in part.within(size_variable("m") >= sizes["m"]).first(_SIZES_BY_HAND):
                    settle(each)
            raise Undecided("the templates give no cut along the chain, or two clusters do not attain the formula")
        families += found
    notes = tuple(f"attained by the agents: {family}" for family in dict.fromkeys(families))
    attained = all(each.attained for each in settled) if claim.exact else None
    return Finding(Verdict.PROVED, value=str(formula) if claim.exact else None, attained=attained, notes=notes)


def ratio_for_every_m(claim: RatioClaim, problem: EveryMProblem) -> Finding:
    if claim.formula is None:
        return find_formula(claim, problem, partial(ratio_for_every_m, problem=problem), _FITTED_SIZES)
    question = partial(decide_ratio, claim)
    return _decided(problem, question, partial(_ratio, claim, problem, question))
