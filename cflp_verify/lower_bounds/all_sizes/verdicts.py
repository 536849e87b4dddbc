"""Decides a lower bound for all sizes. A few sizes that the weakened facts leave open are decided one by one."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from ...model import clock
from ...model.errors import OutOfTime, Undecided
from ...model.finding import Finding, Verdict
from ...provers.all_sizes.problem import FAILED, FixedMProblem, Question
from ...provers.every_m.problem import EveryMProblem
from ...sizes.expression import Expression
from ...sizes.region import Region, Sizes, show_sizes, size_variable
from ...symbolic import terms
from ...symbolic.paths import Untraceable
from ...symbolic.substitution import Substitution
from ...symbolic.valuation import Valuation
from ..bound import Bound
from .open_sizes import open_sizes

_SIZES_ONE_BY_ONE = 6
_TRIAL_SECONDS = 0.5


def decide_for_all_sizes(
    problem: FixedMProblem | EveryMProblem, bound: Bound, formula: Expression, question: Question
) -> Finding:
    """Decide whether the adversary forces the bound `formula` at every size. `question` decides it at one size."""
    try:
        regions = open_sizes(problem, bound, formula)
        first_region = list(islice(regions, 1))
        # Lists of symbolic length only stand in for Python's, so the adversary also runs as it is at the least size.
        # Where m is symbolic and some size is open, trying a few more is much the quickest way to a failure.
        trials = _SIZES_ONE_BY_ONE if first_region and isinstance(problem, EveryMProblem) else 1
        for sizes in problem.region.first(trials):
            with suppress(OutOfTime, Undecided), clock.at_most(_TRIAL_SECONDS * trials, 1 / 4):
                finding = problem.ask_at(sizes, question)
                if finding.verdict in FAILED:
                    return finding
        return _decide_one_by_one(problem, [*first_region, *regions], question)
    except (Untraceable, Undecided) as obstacle:
        return problem.fall_back(question, str(obstacle))


def _decide_one_by_one(problem: FixedMProblem | EveryMProblem, regions: list[Region], question: Question) -> Finding:
    """Decide the sizes in these regions, smallest first. Raise `Undecided` if there are more than a few."""
    settled: list[Sizes] = []
    for _ in range(_SIZES_ONE_BY_ONE + 1):
        sizes = _smallest_unsettled(problem.region, regions, settled)
        if sizes is None:
            notes = (f"Decided one by one: {'; '.join(map(show_sizes, settled))}.",) if settled else ()
            return Finding(Verdict.PROVED, notes=notes)
        finding = problem.ask_at(sizes, question)
        if finding.verdict in FAILED:
            return finding
        if not finding.is_proved:
            raise Undecided(f"at {show_sizes(sizes)} it is {finding.reason}")
        settled.append(sizes)
    raise Undecided(f"counting the agents of each group leaves it open beyond {show_sizes(settled[-1])}")


def _smallest_unsettled(whole: Region, regions: Sequence[Region], settled: Sequence[Sizes]) -> Sizes | None:
    candidates = []
    for region in regions:
        unsettled = region.within(*(~region.is_at(sizes) for sizes in settled))
        if smallest := unsettled.smallest():
            candidates.append(smallest)
    return min(candidates, key=lambda sizes: Valuation(sizes).whole(whole.measure), default=None)


def decide_for_every_m(problem: EveryMProblem, bound: Bound, formula: Expression, question: Question) -> Finding:
    """Decide a bound where m is symbolic: at the least m if lemma "Padding" applies, and otherwise directly."""
    family = problem.family
    least = replace(problem.region, measure=size_variable("m")).smallest() or {}
    if not _padding_applies(problem, formula, least["m"]):
        return decide_for_all_sizes(problem, bound, formula, question)
    try:
        problem.smallest()  # raises unless the objective is the sum or the maximum of distances at every size
        if family.k.names:
            at_least_m = FixedMProblem(problem.mechanism, family.with_facilities(least["m"]), problem.game)
            finding = decide_for_all_sizes(at_least_m, bound, formula, question)
        else:
            finding = problem.ask_at(least, question)
    except (Untraceable, Undecided) as obstacle:
        return problem.fall_back(question, str(obstacle))
    if not finding.is_proved:
        return finding
    note = f"The adversary is checked at m = {least['m']}. Each further facility is taken up by k agents far away."
    return replace(finding, notes=(note,), details={})


def _padding_applies(problem: EveryMProblem, formula: Expression, least_m: int) -> bool:
    """Return whether every size arises from one with the least m, by adding agents far away."""
    if problem.family.domain:
        return False  # the added agents need room on the line
    if (formula.names | problem.family.k.names) & {"m", "n"}:
        return False  # padding keeps k and the bound as they are
    with_least_m = Substitution({size_variable("m"): terms.term(least_m)})
    allowed_at_least_m = terms.all_of(map(with_least_m, problem.region.constraints))
    return problem.region.point([~allowed_at_least_m]) is None
