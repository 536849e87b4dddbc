"""Checks a certificate, which is a weighted sum of inequalities that proves a bound for lotteries.

Each row of a certificate gives a weight to one profile's objective, and to lies that its agents could tell. Collecting
the weighted terms by the profile whose outcome they read gives one sum for each row. If no outcome takes a row's sum
below its floor, no lottery does, and the floors add up to a bound. See lemma "Weighted sum".
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ...encoding.rival import AnyOutcome
from ...model.errors import InputError, Undecided
from ...model.finding import Finding, Verdict, Witness
from ...model.numbers import Profile, Ratio, write_profile
from ...model.score import NoScore
from ...provers.problem import FixedSizeProblem
from ...provers.ratios.optimum import score
from ...symbolic import terms
from ...symbolic.terms import Term
from ..any_game import as_agent_profile
from ..bound import Bound
from ..optimal_answers import MOST_PICTURED, optimal_answer

Lie = tuple[Fraction, Fraction]  # a true position, and the report
BELOW_FLOOR = "an outcome falls below its floor"  # what the query for a row asks


@dataclass(frozen=True)
class CertificateRow:
    """One profile's weights in a certificate. The user writes it as a call of `unknown.weigh`."""

    profile: Profile  # sorted, which loses nothing by lemma "Shuffling"
    ratio: Fraction  # the weight of the objective
    lies: Mapping[Lie, Fraction]  # the weight of each lie that is told from this profile
    floor: Fraction  # the claimed least value of this profile's sum, which the user calls `at_least`

    @classmethod
    def from_json(cls, row: Mapping[str, Any]) -> "CertificateRow":
        lies = {(Fraction(true), Fraction(report)): Fraction(weight) for true, report, weight in row["lies"]}
        return cls(tuple(map(Fraction, row["profile"])), Fraction(row["ratio"]), lies, Fraction(row["at_least"]))

    def to_json(self) -> dict[str, Any]:
        return {
            "profile": list(map(str, self.profile)),
            "ratio": str(self.ratio),
            "at_least": str(self.floor),
            "lies": [[str(true), str(report), str(weight)] for (true, report), weight in self.lies.items()],
        }


def after_lie(profile: Profile, lie: Lie) -> Profile:
    """Return the sorted profile that is reported when one agent tells this lie."""
    true, report = lie
    liar = profile.index(true)
    return tuple(sorted((*profile[:liar], report, *profile[liar + 1 :])))


def loss_weights(rows: Sequence[CertificateRow]) -> dict[Profile, dict[Lie, Fraction]]:
    """Return, for each profile, the weights of the losses in its sum.

    The key (t, r) stands for the mean loss of the agents who report r there, if their true position is t. A lie's gain
    is the liar's loss on the true profile, less its loss on the reported one, so each lie enters two profiles' sums.
    """
    weights: dict[Profile, dict[Lie, Fraction]] = {row.profile: {} for row in rows}
    for row in rows:
        for (true, report), weight in row.lies.items():
            reported = after_lie(row.profile, (true, report))
            if reported not in weights:
                raise InputError(f"a lie leads to {write_profile(reported)}, which has no line")
            at_truth, at_lie = weights[row.profile], weights[reported]
            at_truth[true, true] = at_truth.get((true, true), Fraction(0)) + weight
            at_lie[true, report] = at_lie.get((true, report), Fraction(0)) - weight
    return weights


def objective_sign(problem: FixedSizeProblem) -> int:
    """Return the sign that makes less of the objective better."""
    return -1 if problem.game.maximises else 1


def optimum_of(problem: FixedSizeProblem, bound: Bound, profile: Profile) -> Fraction:
    found = score(problem, optimal_answer(problem, bound, profile))
    if not found.is_measurable:
        raise NoScore(f"on {write_profile(profile)} the optimum is {found.optimum}, and a ratio has no meaning below 0")
    return found.optimum


def implied_bound(problem: FixedSizeProblem, bound: Bound, rows: Sequence[CertificateRow]) -> Ratio:
    """Return the bound that follows if every floor holds."""
    game = problem.game
    floors = Fraction(sum(row.floor for row in rows))
    optima = Fraction(sum(row.ratio * optimum_of(problem, bound, row.profile) for row in rows if row.ratio))
    if game.additive:
        weight = sum(row.ratio for row in rows)
        return (floors - objective_sign(problem) * optima) / weight if weight else Fraction(0)
    if not optima:
        return math.inf if floors > 0 and not game.maximises else Fraction(1)
    if game.maximises:
        return optima / -floors if floors < 0 else math.inf
    return floors / optima


def _objective(problem: FixedSizeProblem, outcome: AnyOutcome, profile: Profile) -> Term:
    positions = list(map(terms.term, profile))
    bind = as_agent_profile(problem.symbolic_setting, positions).bind
    return problem.terms.objective(outcome.values(positions), bind)


def row_sums(
    problem: FixedSizeProblem, bound: Bound, rows: Sequence[CertificateRow]
) -> Iterator[tuple[CertificateRow, AnyOutcome, Term]]:
    """Yield each row with an arbitrary outcome on its profile, and with its sum in terms of that outcome."""
    weights = loss_weights(rows)
    for row in rows:
        outcome = AnyOutcome(problem.symbolic_setting, problem.terms, bound.free)
        parts = []
        for (true, report), weight in weights[row.profile].items():
            agents = [agent for agent, position in enumerate(row.profile) if position == report]
            share = weight * problem.game.sign / len(agents)
            parts += [(share, outcome.value(agent, terms.term(true))) for agent in agents]
        total = terms.weighted_sum(parts)
        if row.ratio:
            total += _objective(problem, outcome, row.profile) * (row.ratio * objective_sign(problem))
        yield row, outcome, total


def require_symmetric_game(problem: FixedSizeProblem) -> None:
    """Raise unless the game treats all agents alike, which lemma "Shuffling" needs."""
    if not problem.terms.ignores_names:
        raise Undecided(
            "a bound for lotteries averages over the agents' names, so the game must treat all agents alike"
        )


def _require_precondition(problem: FixedSizeProblem, rows: Sequence[CertificateRow]) -> None:
    """Raise if a row has weights though nothing is promised on its profile. A lie may still lead to such a profile."""
    for row in rows:
        if (row.ratio or row.lies) and not problem.counts(row.profile):
            raise InputError(
                f"the profile {write_profile(row.profile)} has weights, but does not meet the precondition"
            )


def _require_ratios(problem: FixedSizeProblem, bound: Bound, rows: Sequence[CertificateRow]) -> None:
    """Raise if a weighted objective can be negative, so that no bound holds merely for want of a ratio."""
    if problem.terms.total or problem.game.additive:
        return
    for row in rows:
        if not row.ratio:
            continue
        outcome = AnyOutcome(problem.symbolic_setting, problem.terms, bound.free)
        is_negative = _objective(problem, outcome, row.profile) < 0
        if problem.symbolic_setting.solve("a value is negative", [*outcome.constraints(), is_negative]):
            raise NoScore(
                f"on {write_profile(row.profile)} an outcome has a negative value, and a ratio has no meaning below 0"
            )


def decide_certificate(problem: FixedSizeProblem, bound: Bound, rows: Sequence[CertificateRow]) -> Finding:
    """Decide, with one exact query for each row, whether the rows prove the bound."""
    require_symmetric_game(problem)
    _require_precondition(problem, rows)
    _require_ratios(problem, bound, rows)
    unproved = "so this is no proof of the bound, which may still be true"
    for row, outcome, total in row_sums(problem, bound, rows):
        if point := problem.symbolic_setting.solve(BELOW_FLOOR, [*outcome.constraints(), total < row.floor]):
            explanation = f"this outcome takes the profile's sum below its floor of {row.floor}"
            witness = Witness(row.profile, explanation, outcome.at(point, problem.setting, row.profile))
            return Finding(Verdict.NOT_FORCED, f"a floor does not hold, {unproved}", witness)
    value = implied_bound(problem, bound, rows)
    if value < bound.value and bound.value > problem.game.least_measure:
        return Finding(Verdict.NOT_FORCED, f"the floors hold, but give only {value}, {unproved}")
    problem.require_pure()
    lies = sum(len(row.lies) for row in rows)
    note = f"A weighted sum of {lies} lies among {len(rows)} profiles gives {value}, over all real outcomes."
    heaviest = sorted(rows, key=lambda row: -row.ratio)[:MOST_PICTURED]
    pictured = tuple(optimal_answer(problem, bound, row.profile) for row in heaviest)
    return Finding(Verdict.PROVED, notes=(note,), details={"proof": [row.to_json() for row in rows]}, pictured=pictured)
