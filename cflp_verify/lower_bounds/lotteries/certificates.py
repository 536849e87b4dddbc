"""Checking a proof about lotteries.

Each line weighs one profile's ratio, and the lies that its agents could tell. For a truthful lottery, every lie's gain
is at most 0. Adding those and the weighted objectives, and sorting the terms by the profile whose outcome they read,
gives one sum for each profile. If no outcome takes that sum below the line's floor, no lottery does.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from ...encoding.rival import AnyOutcome
from ...model.errors import InputError, Undecided, UnsupportedSetting
from ...model.evaluation import Evaluation
from ...model.finding import Finding, Verdict, Witness
from ...model.numbers import Profile, Ratio, read_number, write_profile
from ...model.score import NoScore, Score
from ...model.user_code import describe_exception
from ...provers.problem import FixedSizeProblem
from ...provers.ratios.optimum import score
from ...symbolic import terms
from ...symbolic.terms import Term
from ...tracing.runs import FAILURES
from ..any_game import profile_of
from ..bound import Bound
from ..examples import MOST_PICTURED, optimal_answer

Lie = tuple[Fraction, Fraction]  # a true position, and the report


@dataclass(frozen=True)
class Line:
    """`profile` is sorted: averaging a lottery over the agents' names keeps it truthful and its ratio no higher."""

    profile: Profile
    ratio: Fraction
    lies: Mapping[Lie, Fraction]
    floor: Fraction


def after_lie(profile: Profile, lie: Lie) -> Profile:
    index = profile.index(lie[0])
    return tuple(sorted((*profile[:index], lie[1], *profile[index + 1 :])))


def loss_weights(lines: Sequence[Line]) -> dict[Profile, dict[Lie, Fraction]]:
    """For each profile: the weight of the mean loss, at a true position, of the agents with some report."""
    weights: dict[Profile, dict[Lie, Fraction]] = {line.profile: {} for line in lines}
    for line in lines:
        for (true, report), weight in line.lies.items():
            if (other := after_lie(line.profile, (true, report))) not in weights:
                raise InputError(f"a lie leads to {write_profile(other)}, which has no line")
            for profile, key, signed in ((line.profile, (true, true), weight), (other, (true, report), -weight)):
                weights[profile][key] = weights[profile].get(key, Fraction(0)) + signed
    return weights


def optimum_of(problem: FixedSizeProblem, bound: Bound, profile: Profile) -> Fraction:
    found: Score = score(problem, optimal_answer(problem, bound, profile))
    if not found.is_measurable:
        raise NoScore(f"on {write_profile(profile)} the optimum is {found.optimum}, and a ratio has no meaning below 0")
    return found.optimum


def implied_bound(problem: FixedSizeProblem, bound: Bound, lines: Sequence[Line]) -> Ratio:
    """What follows if every floor holds."""
    game, floors = problem.game, sum(line.floor for line in lines)
    optima = sum(line.ratio * optimum_of(problem, bound, line.profile) for line in lines if line.ratio)
    if game.additive:
        weight = sum(line.ratio for line in lines)
        return Fraction(floors + (optima if game.maximises else -optima)) / weight if weight else Fraction(0)
    if not optima:
        return math.inf if floors > 0 and not game.maximises else Fraction(1)
    if game.maximises:
        return Fraction(optima) / -floors if floors < 0 else math.inf
    return Fraction(floors) / optima


def _objective(problem: FixedSizeProblem, outcome: AnyOutcome, line: Line) -> Term:
    asked = list(map(terms.term, line.profile))
    values = [outcome.value(agent, x) for agent, x in enumerate(asked)]
    return problem.terms.objective(values, profile_of(problem.symbolic_setting, asked).bind)


def _require_ratios(problem: FixedSizeProblem, bound: Bound, lines: Sequence[Line]) -> None:
    """No bound may hold for want of a ratio."""
    for line in () if problem.terms.total or problem.game.additive else (line for line in lines if line.ratio):
        outcome = AnyOutcome(problem.symbolic_setting, problem.terms, bound.free)
        if problem.symbolic_setting.solve(
            "a value is negative", [*outcome.constraints(), _objective(problem, outcome, line) < 0]
        ):
            raise NoScore(
                f"on {write_profile(line.profile)} an outcome has a negative value, and a ratio has no meaning below 0"
            )


def sums(problem: FixedSizeProblem, bound: Bound, lines: Sequence[Line]) -> Iterator[tuple[Line, AnyOutcome, Term]]:
    """Each line's sum, over all real locations and all assignments."""
    game, weights = problem.terms, loss_weights(lines)
    for line in lines:
        outcome = AnyOutcome(problem.symbolic_setting, game, bound.free)
        total = terms.weighted_sum(
            (weight * game.game.sign / line.profile.count(report), outcome.value(agent, terms.term(true)))
            for (true, report), weight in weights[line.profile].items()
            for agent, place in enumerate(line.profile)
            if place == report
        )
        if line.ratio:
            total += _objective(problem, outcome, line) * (-line.ratio if game.game.maximises else line.ratio)
        yield line, outcome, total


def outcomes_below(problem: FixedSizeProblem, bound: Bound, lines: Sequence[Line]) -> Iterator[tuple[Line, Evaluation]]:
    for line, outcome, total in sums(problem, bound, lines):
        if point := problem.symbolic_setting.solve(
            "an outcome falls below its floor", [*outcome.constraints(), total < line.floor]
        ):
            yield line, outcome.at(point, problem.setting, line.profile)


def require_namelessness(problem: FixedSizeProblem) -> None:
    if not problem.terms.ignores_names:
        raise Undecided(
            "a bound for lotteries averages over the agents' names, so the game must treat all agents alike"
        )


def decide_certificate(problem: FixedSizeProblem, bound: Bound, lines: Sequence[Line]) -> Finding:
    require_namelessness(problem)
    for line in lines:
        if (line.ratio or line.lies) and not problem.counts(line.profile):
            raise InputError(
                f"the profile {write_profile(line.profile)} has weights, but does not meet the precondition"
            )
    _require_ratios(problem, bound, lines)
    unproved = "so this is no proof of the bound, which may still be true"
    for line, outcome in outcomes_below(problem, bound, lines):
        witness = Witness(
            line.profile, f"this outcome takes the profile's sum below its floor of {line.floor}", outcome
        )
        return Finding(Verdict.NOT_FORCED, f"a floor does not hold, {unproved}", witness)
    if (value := implied_bound(problem, bound, lines)) < bound.value and bound.value > problem.game.least_measure:
        return Finding(Verdict.NOT_FORCED, f"the floors hold, but give only {value}, {unproved}")
    problem.require_pure()
    weighed = sorted(lines, key=lambda line: -line.ratio)[:MOST_PICTURED]
    rows = [
        {
            "profile": list(map(str, line.profile)),
            "ratio": str(line.ratio),
            "at_least": str(line.floor),
            "lies": [[*map(str, lie), str(weight)] for lie, weight in line.lies.items()],
        }
        for line in lines
    ]
    lies = sum(len(line.lies) for line in lines)
    note = f"A weighted sum of {lies} lies among {len(lines)} profiles gives {value}, over all real outcomes."
    pictured = tuple(optimal_answer(problem, bound, line.profile) for line in weighed)
    return Finding(Verdict.PROVED, notes=(note,), details={"proof": rows}, pictured=pictured)


class _NoAnswer:
    def _refuse(self, *_: object) -> Any:
        raise InputError("a lottery has no single answer, so with --randomized an adversary can only name profiles")

    __getitem__ = __iter__ = __len__ = __bool__ = __getattr__ = _refuse


@dataclass
class Ledger:
    """What an adversary for lotteries gets as `unknown`. It weighs profiles, or only names them."""

    problem: FixedSizeProblem
    lines: list[Line] = field(default_factory=list)
    named: list[Profile] = field(default_factory=list)

    @property
    def slack(self) -> Any:
        return Fraction(1, 100)

    def _profile(self, written: Any) -> Profile:
        self.problem.setting.check_profile(profile := tuple(sorted(map(_exact, written))))
        return profile

    def __call__(self, profile: Any) -> _NoAnswer:
        self.named.append(self._profile(profile))
        return _NoAnswer()

    up_to_names = __call__

    def weigh(self, profile: Any, /, *, ratio: Any = 0, lies: Any = (), at_least: Any = 0) -> None:
        weights = {(_exact(true), _exact(report)): _exact(weight) for (true, report), weight in dict(lies).items()}
        line = Line(self._profile(profile), _exact(ratio), weights, _exact(at_least))
        if min([line.ratio, *weights.values()]) < 0:
            raise InputError(f"the line for {write_profile(line.profile)} has a negative weight")
        if any(true not in line.profile for true, _ in weights):
            raise InputError(
                f"the line for {write_profile(line.profile)} has a lie from a position where nobody stands"
            )
        if any(line.profile == other.profile for other in self.lines):
            raise InputError(f"the profile {write_profile(line.profile)} has two lines")
        self.lines.append(line)


def _exact(value: Any) -> Fraction:
    return read_number(getattr(value, "_value", value))


def read_ledger(problem: FixedSizeProblem) -> Ledger:
    ledger, adversary = Ledger(problem), problem.mechanism
    try:
        with adversary.running():
            adversary.call_user(ledger, problem.setting)
    except UnsupportedSetting as refusal:
        raise refusal.attributed(adversary.name) from None
    except (InputError, Undecided):
        raise
    except FAILURES as error:
        raise InputError(f"{adversary.name} raises {describe_exception(error)}") from None
    if not (ledger.lines or ledger.named):
        raise InputError(f"{adversary.name} asks nothing: call unknown(profile) at least once")
    return ledger


def decide_for_lotteries(problem: FixedSizeProblem, bound: Bound) -> Finding:
    """A written adversary: its own weights, or the best that its profiles allow."""
    problem.require_instances()
    if (ledger := read_ledger(problem)).lines:
        return decide_certificate(problem, bound, ledger.lines)
    least = Fraction(problem.game.least_measure)
    if bound.value <= least:
        return Finding(Verdict.PROVED, f"no {problem.game.measure} is below {least}, whatever the adversary asks")
    from .weighing import best_on

    finding = best_on(problem, bound, ledger.named, least)
    finding = replace(finding, details={key: value for key, value in finding.details.items() if key != "support"})
    if finding.is_proved and isinstance(finding.value, Fraction) and finding.value < bound.value:
        return replace(
            finding,
            verdict=Verdict.UNKNOWN,
            reason=f"the best weights found for these profiles prove only {finding.value}",
            details=finding.details | {"lower_bound": True},
        )
    return finding
