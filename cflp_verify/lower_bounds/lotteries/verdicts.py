"""Decides whether a written adversary proves a bound for lotteries."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ...model.finding import Finding, Verdict
from ...model.numbers import Profile
from ...provers.problem import FixedSizeProblem
from ..bound import Bound
from .certificates import decide_certificate
from .reading import read_certificate


def decide_for_lotteries(problem: FixedSizeProblem, bound: Bound) -> Finding:
    """Check the adversary's own weights or, if it only names profiles, the best weights that are found for those."""
    problem.require_instances()
    written = read_certificate(problem)
    if written.rows:
        return decide_certificate(problem, bound, written.rows)
    return _decide_on_profiles(problem, bound, written.named)


def _decide_on_profiles(problem: FixedSizeProblem, bound: Bound, profiles: Sequence[Profile]) -> Finding:
    least = Fraction(problem.game.least_measure)
    if bound.value <= least:
        return Finding(Verdict.PROVED, f"no {problem.game.measure} is below {least}, whatever the adversary asks")
    from .weights import best_bound_on  # numpy and HiGHS are slow to load

    finding = best_bound_on(problem, bound, profiles, least)
    details = {key: value for key, value in finding.details.items() if key != "support"}
    if finding.is_proved and isinstance(finding.value, Fraction) and finding.value < bound.value:
        reason = f"the best weights found for these profiles prove only {finding.value}"
        return replace(finding, verdict=Verdict.UNKNOWN, reason=reason, details=details | {"lower_bound": True})
    return replace(finding, details=details)
