"""Decides properties and ratios for every number of facilities m and every capacity k."""

from collections.abc import Callable, Sequence
from functools import partial

from ...model import limits
from ...model.errors import Undecided
from ...model.finding import Finding, Verdict
from ...model.optimum import Total
from ...sizes.quotient import Quotient
from ...sizes.region import Region, Sizes, show_sizes, size_variable
from ...symbolic import terms
from ...symbolic.paths import Untraceable
from ...symbolic.terms import Formula
from ..all_sizes.fitting import find_formula
from ..all_sizes.problem import FAILED, Question
from ..all_sizes.single_sizes import DecideAt, FailsAt, notes_on_families, notes_on_ratio_one, require_at_least_one
from ..chains.chain import Chain
from ..chains.costs import is_at_most
from ..chains.neighbours import PURPOSE, chain_failures
from ..chains.ratios import MOST_SINGLE_SIZES, prove_along_chain
from ..properties.base import Property
from ..properties.feasibility import FEASIBLE
from ..ratios.verdicts import RatioClaim, decide_ratio
from .problem import EveryMProblem, MayFail

_FITTED_SIZES = 28  # three values of m of each parity


def decide_for_every_m(prop: Property, problem: EveryMProblem, question: Question) -> Finding:
    """Returns the verdict on the property for every m and k. `question` decides it at one size."""
    return _verdict(problem, question, partial(_prove_property, prop, problem, question))


def ratio_for_every_m(claim: RatioClaim, problem: EveryMProblem) -> Finding:
    """Returns the verdict on the claim for every m and k. If the claim has no formula, one is fitted first."""
    if claim.formula is None:
        return find_formula(claim, problem, partial(ratio_for_every_m, problem=problem), _FITTED_SIZES)
    question = partial(decide_ratio, claim)
    return _verdict(problem, question, partial(_prove_ratio, claim, problem, question))


def _verdict(problem: EveryMProblem, question: Question, prove: Callable[[], Finding]) -> Finding:
    """Runs a proof, and turns each way in which it can stop into a refutation or an `unknown`."""
    try:
        try:
            finding = prove()
            problem.require_exact_steps()
            return finding
        except MayFail as failure:
            _rule_out(problem, question, [failure.where], str(failure))
            raise
    except FailsAt as failure:
        return failure.finding
    except (Untraceable, Undecided) as obstacle:
        return problem.fall_back(question, str(obstacle))


def _decide_at(problem: EveryMProblem, question: Question, sizes: Sizes) -> Finding:
    """Returns the proof of the claim at one size. It raises if the claim is false or open there."""
    if sizes["m"] > limits.FACILITIES:
        raise Undecided(f"it may fail at {show_sizes(sizes)}, beyond the limit of {limits.FACILITIES} facilities")
    if (finding := problem.ask_at(sizes, question)).verdict in FAILED:
        raise FailsAt(sizes, finding)
    if not finding.is_proved:
        raise Undecided(f"at {show_sizes(sizes)} it is {finding.reason}")
    return finding


def _rule_out(problem: EveryMProblem, question: Question, failures: Sequence[Formula], cause: str) -> None:
    """Shows that none of the failures can occur, or raises.

    A failure may need a value of `PREVIOUS` that no profile gives. So the least sizes at which one seems possible are
    decided one by one.
    """
    region = problem.region
    possible = [failure for failure in failures if problem.symbolic_setting.solve(PURPOSE, [failure])]
    for _ in range(MOST_SINGLE_SIZES):
        if (sizes := region.within(terms.any_of(possible)).smallest()) is None:
            return
        _decide_at(problem, question, sizes)
        region = region.within(~region.is_at(sizes))
    raise Undecided(cause)


def _prove_property(prop: Property, problem: EveryMProblem, question: Question) -> Finding:
    if not (prop is FEASIBLE or prop.by_neighbours):
        raise Undecided(f"{prop.name} needs a numeric m")
    chain = problem.chain()
    if prop is not FEASIBLE:  # blocks overfill no facility, so a chain that raises no error is feasible
        cause = "no invariant was found that rules out a failure between neighbouring blocks"
        _rule_out(problem, question, chain_failures(chain, prop.name), cause)
    return Finding(Verdict.PROVED)


def _prove_ratio(claim: RatioClaim, problem: EveryMProblem, question: Question) -> Finding:
    chain, total, formula, region = problem.chain(), problem.terms.total, claim.formula, problem.region
    assert formula is not None
    if total is None:
        raise Undecided("where m is symbolic, only the ratio of the sum or the maximum of distances is proved")
    at_single_sizes: list[Finding] = []

    def decide_at(sizes: Sizes) -> Finding:
        at_single_sizes.append(_decide_at(problem, question, sizes))
        return at_single_sizes[-1]

    for sizes in region.first(2):
        _decide_at(problem, question, sizes)
    names, families = problem.formula_names(), []
    for case in region.cases(lambda: Quotient.of(formula.value(names))):
        part, bound = region.within(*case.conditions), case.value
        require_at_least_one(part, bound, decide_at)
        if (found := prove_along_chain(chain, total, part, bound, claim.exact, decide_at)) is None:
            _try_to_refute(chain, total, part, bound, decide_at)
            raise Undecided("the bound does not follow block by block, or two clusters do not attain the formula")
        families += found
    if not claim.exact:
        return Finding(Verdict.PROVED)
    notes = notes_on_families(families)
    if not notes:
        notes = notes_on_ratio_one(region, lambda: formula.value(names) == 1, [chain.k > 1], decide_at)
    attained = all(finding.attained for finding in at_single_sizes)
    return Finding(Verdict.PROVED, value=str(formula), attained=attained, notes=notes)


def _try_to_refute(chain: Chain, total: Total, region: Region, bound: Quotient, decide_at: DecideAt) -> None:
    """Decides the claim at the smallest sizes, and at the smallest from which the upper bound is not proved."""
    for sizes in region.first(MOST_SINGLE_SIZES):
        decide_at(sizes)
    if least := _least_m_unproved(chain, total, region, bound):
        for sizes in region.within(size_variable("m") >= least["m"]).first(MOST_SINGLE_SIZES):
            decide_at(sizes)


def _least_m_unproved(chain: Chain, total: Total, region: Region, bound: Quotient) -> Sizes | None:
    """Returns the smallest sizes beyond the largest m up to which the upper bound is proved. It bisects on m."""
    m, low, high = size_variable("m"), 1, limits.FACILITIES
    while low < high:
        middle = min((low + high) // 2, 2 * low)
        part = region.within(m <= middle)
        if part.point() is None or is_at_most(chain, total, part, bound):
            low = middle + 1
        else:
            high = middle
    return region.within(m >= low).smallest()
