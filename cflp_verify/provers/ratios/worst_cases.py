"""Finds instances on which a mechanism does badly by trial, and turns an instance into a small witness."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ...encoding.service import Encoding
from ...model import clock
from ...model.errors import Undecided
from ...model.evaluation import Evaluation, Infeasible
from ...model.finding import Finding, Verdict, Witness
from ...model.numbers import Profile, Ratio
from ...model.optimum import Total
from ...model.rounding import margin
from ...model.score import Score
from ...scoring.game import Game
from ...symbolic.valuation import Valuation
from ..problem import FixedSizeProblem
from ..properties.verdicts import raise_infeasible
from ..samples import search_profiles
from ..shrinking import Rows
from ..witnesses import caveats_of, polish
from .general import by_agent_scenarios, general_scenarios
from .maximum import max_scenarios
from .optimum import rival_of, score
from .scenario import Scenario
from .social import social_scenarios

_SLOW_REPLAYS = 30  # the most replays in shrinking a witness, where each needs the solver for its optimum
_MOST_MOVED_AGENTS = 40


class RatioInstance(NamedTuple):
    """A profile, with a value for each parameter that ranges over all values."""

    profile: Profile
    values: Profile

    def score(self, problem: FixedSizeProblem) -> Score:
        """Runs the mechanism on the instance, and returns its score."""
        with_values = problem.at(self.values)
        return score(with_values, with_values.run(self.profile))


def instance_at(problem: FixedSizeProblem, scenario: Scenario, point: Valuation) -> RatioInstance:
    """Returns the instance that a point of the scenario describes."""
    return RatioInstance(scenario.profile(point), tuple(map(point.number, problem.parameters.variables)))


def scenarios_of(encoding: Encoding) -> Iterator[Scenario]:
    """Returns the smallest scenarios that are sound for the game and the mechanism.

    Contiguous rivals and collapsed agents hold only for the sum and the maximum of distances, on sorted reports.
    """
    total = encoding.game.total
    if total is None:
        scenarios = general_scenarios(encoding)
    elif not encoding.by_rank:
        scenarios = by_agent_scenarios(encoding, total)
    elif total is Total.SOCIAL:
        scenarios = social_scenarios(encoding)
    else:
        scenarios = max_scenarios(encoding)
    return map(Scenario.as_difference, scenarios) if encoding.game.game.additive else scenarios


def is_zero_against_zero(found: Score) -> bool:
    """Returns whether both the value and the optimum are 0, which counts as a ratio of 1 but shows a reader nothing."""
    return found.value == 0 and found.optimum == 0


def worst_case(problem: FixedSizeProblem, instance: RatioInstance, reached: Ratio) -> Finding:
    """Returns a finding whose witness is small, and has a ratio of at least `reached`, as the instance has."""
    # Shrinking would take any witness of a ratio of 1 down to the profile of zeros.
    keep_nonzero = reached <= problem.game.least_measure and not is_zero_against_zero(instance.score(problem))

    def shows(on: FixedSizeProblem, rows: Rows) -> bool:
        found = score(on, on.run(rows[0]))
        if keep_nonzero and is_zero_against_zero(found):
            return False
        if not on.mechanism.input_types.untouched:
            return found.measure_ignoring_noise >= reached
        return found.measure(-margin(min(rows[0]), max(rows[0]))) >= reached or found.measure() >= reached

    def examples(encoding: Encoding) -> Iterator[Rows]:
        for scenario in scenarios_of(encoding):
            if point := encoding.symbolic_setting.solve("a small worst case", scenario.reaches(reached)):
                yield instance_at(problem, scenario, point)

    profile, values = polish(problem, instance, shows, examples, None if problem.terms.total else _SLOW_REPLAYS)
    with_values = problem.at(values)
    outcome = with_values.run(profile)
    found = score(with_values, outcome, thorough=True)
    if found.measure_ignoring_noise < reached:
        with_values.require_pure()
        if outcome.rounded:
            raise Undecided("its worst case may be no more than the error of a rounded constant")
        raise Undecided("a worst case did not repeat: the function gives different answers to the same reports")
    remarks: tuple[str, ...] = ()
    if found.measure_ignoring_noise < problem.game.least_measure:
        remarks = ("It beats the optimum by building outside the domain, which the optimum may not.",)
    witness = _witness(problem.game, profile, outcome, found, caveats_of(problem, (profile, values), shows))
    return Finding(
        Verdict.PROVED, witness=with_values.confirmed(witness), value=found.measure_ignoring_noise, remarks=remarks
    )


def _witness(game: Game, profile: Profile, outcome: Evaluation, found: Score, caveats: tuple[str, ...]) -> Witness:
    """Returns the witness that shows the outcome next to the optimum."""
    assert game.objective is not None and found.rival is not None
    outcome.scores[game.objective.name] = found
    key, measure = ("error", "an error") if game.additive else ("ratio", "a ratio")
    explanation = f"{game.title} is {found.value} and the optimum {found.optimum}, {measure} of {found.measure()}"
    facts = {game.noun: str(found.value), "optimum": str(found.optimum), key: str(found.measure())}
    return Witness(
        profile,
        explanation,
        outcome,
        after=rival_of(outcome, found),
        captions=("outcome", "optimum"),
        facts=facts | {"rival": found.rival.to_json()},
        caveats=caveats,
    )


def worst_tried(problem: FixedSizeProblem, count: int) -> tuple[RatioInstance | None, int]:
    """Tries up to `count` profiles. Returns the worst instance that meets the precondition, and the number tried."""
    trials = _Trials(problem)
    tried = search_profiles(problem.setting, count, trials.try_profile)
    trials.merge_agents()
    return trials.worst, tried


class _Trials:
    """A search for a bad instance by running the mechanism. It keeps the worst instance that it has seen."""

    def __init__(self, problem: FixedSizeProblem) -> None:
        self._problem = problem
        self.worst: RatioInstance | None = None
        self._badness: tuple[Ratio, bool] = (-math.inf, False)

    def try_profile(self, profile: Profile) -> bool:
        """Tries the profile with two choices of parameters. Returns True once nothing worse can be found."""
        problem = self._problem
        choices = (values for values in problem.parameters.samples(profile) if problem.at(values).counts(profile))
        for values in islice(choices, 2):
            self._try(RatioInstance(profile, values))
        return self._badness[0] == math.inf

    def merge_agents(self) -> None:
        """Moves agents of the worst instance onto each other, since worst cases tend to be made of few clusters."""
        reserve = clock.remaining() / 2
        for agent in 2 * list(range(min(self._problem.setting.n, _MOST_MOVED_AGENTS))):
            if self.worst is None or clock.remaining() <= reserve:
                return
            profile, values = self.worst
            for position in sorted(set(profile)):
                self._try(RatioInstance((*profile[:agent], position, *profile[agent + 1 :]), values))

    def _try(self, instance: RatioInstance) -> None:
        try:
            if not self._problem.at(instance.values).counts(instance.profile):
                return
            found = instance.score(self._problem)
        except Infeasible:
            raise_infeasible(self._problem, instance.values, instance.profile)
            return
        badness = (found.measure_ignoring_noise, not is_zero_against_zero(found))
        if badness > self._badness:
            self.worst, self._badness = instance, badness
