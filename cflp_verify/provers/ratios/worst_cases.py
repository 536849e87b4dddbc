"""Instances on which a mechanism does badly: finding them by trial, and showing them."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ...encoding.service import Encoding
from ...model import clock
from ...model.errors import Undecided
from ...model.evaluation import Infeasible
from ...model.finding import Finding, Verdict, Witness
from ...model.numbers import Profile, Ratio
from ...model.optimum import Total
from ...model.rounding import margin
from ...model.score import Score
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

_SLOW_REPLAYS = 30  # where each needs the solver for its optimum


class ScoredInstance(NamedTuple):
    profile: Profile
    values: Profile  # of the parameters

    def score(self, problem: FixedSizeProblem) -> Score:
        there = problem.at(self.values)
        return score(there, there.run(self.profile))


def instance_at(problem: FixedSizeProblem, scenario: Scenario, point: Valuation) -> ScoredInstance:
    return ScoredInstance(scenario.profile(point), tuple(map(point.number, problem.parameters.variables)))


def scenarios_of(encoding: Encoding) -> Iterator[Scenario]:
    """Contiguous rivals and collapsed agents are facts about the sum and the maximum of distances."""
    if (total := encoding.game.total) is None:
        scenarios = general_scenarios(encoding)
    elif not encoding.by_rank:
        scenarios = by_agent_scenarios(encoding, total)
    else:
        scenarios = social_scenarios(encoding) if total is Total.SOCIAL else max_scenarios(encoding)
    return map(Scenario.as_difference, scenarios) if encoding.game.game.additive else scenarios


def worst_case(problem: FixedSizeProblem, instance: ScoredInstance, reached: Ratio) -> Finding:
    """A small witness that is at least as bad."""

    def shows(on: FixedSizeProblem, rows: Rows) -> bool:
        found = score(on, on.run(rows[0]))
        if not on.mechanism.input_types.untouched:
            return found.sure >= reached
        return found.measure(-margin(min(rows[0]), max(rows[0]))) >= reached or found.measure() >= reached

    def examples(encoding: Encoding) -> Iterator[Rows]:
        for each in scenarios_of(encoding):
            if point := encoding.symbolic_setting.solve("a small worst case", each.reaches(reached)):
                yield instance_at(problem, each, point)

    profile, values = polish(problem, instance, shows, examples, None if problem.terms.total else _SLOW_REPLAYS)
    there, game = problem.at(values), problem.game
    found = score(there, outcome := there.run(profile), thorough=True)
    if found.sure < reached:
        there.require_pure()
        if outcome.rounded:
            raise Undecided("its worst case may be no more than the error of a rounded constant")
        raise Undecided("a worst case did not repeat: the function gives different answers to the same reports")
    remarks: tuple[str, ...] = ()
    if found.sure < game.least_measure:
        remarks = ("It beats the optimum by building outside the domain, which the optimum may not.",)
    assert game.objective is not None and found.rival is not None
    outcome.scores[game.objective.name] = found
    key, measure = ("error", "an error") if game.additive else ("ratio", "a ratio")
    story = f"{game.title} is {found.value} and the optimum {found.optimum}, {measure} of {found.measure()}"
    facts = {game.noun: str(found.value), "optimum": str(found.optimum), key: str(found.measure())}
    witness = Witness(
        profile,
        story,
        outcome,
        after=rival_of(outcome, found),
        captions=("outcome", "optimum"),
        facts=facts | {"rival": found.rival.to_json()},
        caveats=caveats_of(problem, (profile, values), shows),
    )
    return Finding(Verdict.PROVED, witness=there.confirmed(witness), value=found.sure, remarks=remarks)


def worst_tried(problem: FixedSizeProblem, count: int) -> tuple[ScoredInstance | None, int]:
    """The worst of some instances that count, and how many profiles were tried."""
    seen: list[tuple[Ratio, ScoredInstance]] = []

    def consider(instance: ScoredInstance) -> None:
        try:
            if problem.at(instance.values).counts(instance.profile):
                seen.append((instance.score(problem).sure, instance))
        except Infeasible:
            raise_infeasible(problem, instance.values, instance.profile)

    def visit(profile: Profile) -> bool:
        rows = (row for row in problem.parameters.samples(profile) if problem.at(row).counts(profile))
        for values in islice(rows, 2):
            consider(ScoredInstance(profile, values))
        return any(measure == math.inf for measure, _ in seen[-2:])

    tried, reserve = search_profiles(problem.setting, count, visit), clock.remaining() / 2
    # Worst cases tend to be made of few clusters, so move agents onto each other while that hurts.
    for agent in [*range(min(problem.setting.n, 40))] * 2 if seen else ():
        seen[:] = [max(seen, key=lambda entry: entry[0])]
        profile, values = seen[0][1]
        for position in sorted(set(profile)) if clock.remaining() > reserve else ():
            consider(ScoredInstance((*profile[:agent], position, *profile[agent + 1 :]), values))
    return max(seen, key=lambda entry: entry[0])[1] if seen else None, tried
