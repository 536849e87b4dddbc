"""Plays the mechanism's side against the search, to find the steps that leave it no valid answer."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ...model import clock
from ...model.evaluation import Evaluation
from ...model.numbers import Profile
from ...model.outcome import Allocation
from ...model.score import Score
from ...provers.problem import FixedSizeProblem
from ...provers.ratios.optimum import score
from ...symbolic import terms
from ..bound import Bound
from ..cases import AskedProfiles
from ..surviving_answers import is_consistent, places_served
from ..variables import served_at
from ..verdicts import case_for
from .plans import with_agent_at
from .steps import Step, with_entry


def _agents_changed(one: Profile, other: Profile) -> int:
    return sum(a != b for a, b in zip(one, other, strict=True))


class SimulatedMechanism:
    """A truthful mechanism that tries to stay below the bound by a fixed slack, and cannot take an answer back."""

    def __init__(self, problem: FixedSizeProblem, bound: Bound, slack: Fraction) -> None:
        self._problem = problem
        self._bound = bound
        self.slack = slack
        self._optima: dict[Profile, Score] = {}

    def answer_step(self, answers: Sequence[Evaluation], step: Step) -> list[Evaluation] | None:
        """Return an answer to each of the step's moves that agrees with the earlier ones, or None if there is none."""
        found = self._answer_both_moves(answers, step)
        if found is None:
            return None
        kept = []
        for index, agent in enumerate(step.agents):
            kept.append(found[2 * index])
            if not step.goes_straight_to_facility(agent):
                kept.append(found[2 * index + 1])
        return kept

    def _answer_both_moves(self, answers: Sequence[Evaluation], step: Step) -> list[Evaluation] | None:
        """Return two answers for each agent of the step: after its move to the target, and then onto its facility."""
        clock.check()
        parent = answers[step.parent]
        profiles = [with_entry(parent.profile, agent, step.place) for agent in step.agents]
        reach = 2 if self._bound.anonymous else 1
        related = [each for each in answers if any(_agents_changed(each.profile, x) <= reach for x in profiles)]
        if len(step.agents) == 1 and (easy := self._without_the_solver(related, parent, profiles[0], step.agents[0])):
            return easy
        asked = [tuple(map(terms.term, each.profile)) for each in related]
        for agent, profile in zip(step.agents, profiles, strict=True):
            at_target = tuple(map(terms.term, profile))
            facility = served_at(len(asked), agent)
            asked += [at_target, with_agent_at(at_target, agent, facility, self._problem.setting.domain)]
        return case_for(self._problem, self._bound, AskedProfiles(asked, slack=self.slack, settled=related)).guess()

    def _without_the_solver(
        self, related: Sequence[Evaluation], parent: Evaluation, profile: Profile, agent: int
    ) -> list[Evaluation] | None:
        """Try the answers that usually work: no change, the optimum, and taking the agent's facility along."""
        (unchanged,) = parent.allocations
        candidates = [unchanged]
        if optimum := self._optimum(self._answer(profile, unchanged)).rival:
            candidates.append(optimum)
        if not parent.setting.sites:
            locations = with_entry(unchanged.locations, unchanged.assignment[agent], profile[agent])
            candidates.append(replace(unchanged, locations=locations))
        for allocation in candidates:
            first = self._answer(profile, allocation)
            second = self._answer(with_entry(profile, agent, places_served(first)[agent]), allocation)
            if (
                parent.setting.admits(second.profile)
                and self._is_valid(first, related)
                and self._is_valid(second, [*related, first])
            ):
                return [first, second]
        return None

    def _answer(self, profile: Profile, allocation: Allocation) -> Evaluation:
        """Return the allocation as an answer on this profile. Agents who are free go to their nearest facility."""
        if self._bound.free:
            locations = allocation.locations
            nearest = [min(locations, key=lambda y: (abs(x - y), y)) for x in profile]
            allocation = replace(allocation, assignment=tuple(map(locations.index, nearest)))
        return Evaluation(self._problem.setting, profile, (allocation,), self._bound.free)

    def _optimum(self, answer: Evaluation) -> Score:
        """Return the score of some answer on the same profile. Only its optimum and its rival are of use."""
        if answer.profile not in self._optima:
            self._optima[answer.profile] = score(self._problem, answer)
        return self._optima[answer.profile]

    def _is_valid(self, answer: Evaluation, others: Sequence[Evaluation]) -> bool:
        """Return whether the answer is consistent with the others, and below the bound by the slack."""
        problem, anonymous = self._problem, self._bound.anonymous
        for other in others:
            if not (
                is_consistent(problem, answer, other, anonymous) and is_consistent(problem, other, answer, anonymous)
            ):
                return False
        total = problem.terms.total
        value = total.of(answer.costs) if total else problem.game.objective_value(answer)
        found = replace(self._optimum(answer), value=value)
        if not problem.counts(answer.profile):
            return True
        return found.is_measurable and found.measure() <= self._bound.value - self.slack
