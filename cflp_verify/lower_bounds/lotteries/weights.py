"""Finds a certificate on a given set of profiles: it solves in floats, rounds the weights, and checks them exactly."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from ...model.finding import Finding, Verdict
from ...model.numbers import Profile, Ratio
from ...provers.problem import FixedSizeProblem
from ...provers.ratios.exact import linear_supremum
from ...provers.ratios.scenario import Scenario
from ...solver.evidence import recording
from ...symbolic import terms
from ..bound import Bound
from ..saved import file_text, number_text, profile_text, with_saved_adversary
from .certificates import (
    BELOW_FLOOR,
    CertificateRow,
    decide_certificate,
    implied_bound,
    require_symmetric_game,
    row_sums,
)
from .programs import LotteryProgram
from .reading import read_certificate
from .rounding import rounded_rows
from .tables import Placements

_ROUNDS = 25
_PATIENT_ROUNDS = 4  # in these first rounds, a bound that falls short of the goal is not yet accepted


def best_bound_on(problem: FixedSizeProblem, bound: Bound, profiles: Sequence[Profile], best: Fraction) -> Finding:
    """Return the proof of the best bound found on these profiles, or `unknown` if that is not above `best`.

    The bound's value is the goal. The detail `support` lists the profiles that the weights use.
    """
    require_symmetric_game(problem)
    with recording(None):
        placements = Placements(problem, bound, sorted({position for profile in profiles for position in profile}))
        program = LotteryProgram(placements, list(dict.fromkeys(profiles)))
    for attempt in range(_ROUNDS):
        with recording(None):
            rows = rounded_rows(program, program.solve())
            details = {"support": [row.profile for row in rows]}
            if implied_bound(problem, bound, rows) <= best:
                return Finding(Verdict.UNKNOWN, f"these profiles give no more than {best}", details=details)
            lowered, missed = _with_true_floors(problem, bound, rows)
            value: Ratio = best
            if lowered:
                rows, value = lowered, implied_bound(problem, bound, lowered)
        if missed and (value <= best or (attempt < _PATIENT_ROUNDS and value < bound.value)):
            placements.add(list(dict.fromkeys(missed)))
            continue
        finding = _check_as_text(problem, replace(bound, value=_readable(value, bound.value)), rows)
        if finding.is_proved:
            return replace(finding, details=finding.details | details)
    return Finding(Verdict.UNKNOWN, f"after {_ROUNDS} rounds, real outcomes still fall below the suggested floors")


def _with_true_floors(
    problem: FixedSizeProblem, bound: Bound, rows: Sequence[CertificateRow]
) -> tuple[list[CertificateRow] | None, list[Profile]]:
    """Return the rows with floors that hold for every real outcome, and the placements that fall below the old floors.

    The rows are None if some sum's least value was not found.
    """
    setting, lowered, missed = problem.symbolic_setting, [], []
    for row, outcome, total in row_sums(problem, bound, rows):
        negated = Scenario(outcome.constraints(), -total, terms.term(1), lambda _: ())
        point = setting.solve(BELOW_FLOOR, negated.exceeds(-row.floor))
        if point is None:
            lowered.append(row)
            continue
        highest = None if negated.is_nonlinear else linear_supremum(setting, [negated], -row.floor)
        if highest:
            point = highest.point or point
            if isinstance(highest.value, Fraction):
                lowered.append(replace(row, floor=-highest.value))
        missed.append(tuple(map(point.number, outcome.locations)))
    return (lowered if len(lowered) == len(rows) else None), missed


def _readable(value: Ratio, goal: Fraction) -> Fraction:
    """Return the value rounded down to four decimals, unless it is a simple fraction or that would lose the goal."""
    if value == math.inf:
        return goal
    exact = Fraction(value)
    if exact.denominator <= 1000:
        return exact
    rounded = Fraction(math.floor(exact * 10**4), 10**4)
    return goal if rounded < goal <= exact else rounded


def _check_as_text(problem: FixedSizeProblem, bound: Bound, rows: Sequence[CertificateRow]) -> Finding:
    """Write the rows as an adversary, and check that text in the same way as a user's."""
    text = file_text(problem, bound, list(_source_lines(rows)))
    saved = with_saved_adversary(problem, text)
    finding = decide_certificate(saved, bound, read_certificate(saved).rows)
    return replace(finding, value=bound.value, details=finding.details | {"adversary": text})


def _source_lines(rows: Sequence[CertificateRow]) -> Iterator[str]:
    yield "# A lie is (true position, report): weight. No outcome takes a profile's weighted sum below at_least."
    for row in rows:
        lies = ", ".join(
            f"({number_text(true)}, {number_text(report)}): {weight}" for (true, report), weight in row.lies.items()
        )
        weights = f"ratio={row.ratio}, lies={{{lies}}}, at_least={number_text(row.floor)}"
        yield f"unknown.weigh({profile_text(row.profile)}, {weights})"
