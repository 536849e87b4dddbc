"""Decides whether two mechanisms are equivalent."""

from collections.abc import Callable, Iterator

from ...encoding.profiles import AgentProfile, SymbolicAgent
from ...encoding.service import Encoding
from ...model.evaluation import Evaluation
from ...model.finding import Witness
from ...model.numbers import Profile
from ...symbolic import terms
from ...symbolic.terms import Formula
from ...tracing.function import MechanismFunction
from ..problem import FixedSizeProblem
from .base import Candidate, Property, find
from .comparison import ComparedOutcome, outcomes_differ, same_outcome, write_locations


class Equivalent(Property):
    """The property that another mechanism builds the same facilities, and serves every agent at the same place.

    `encoding` is called for the other mechanism's encoding, and must prove that mechanism feasible first.
    """

    name = "equivalent"

    def __init__(self, other: MechanismFunction, encoding: Callable[[], Encoding]) -> None:
        self.other, self._encoding = other, encoding

    def search(self, encoding: Encoding) -> Iterator[Candidate]:
        other = self._encoding()
        # An agent has the same rank under both mechanisms, so ranks can stand for agents if both read only ranks.
        profile = encoding.profile() if other.by_rank else AgentProfile(encoding.symbolic_setting)

        def differs_for(agent: SymbolicAgent) -> Formula:
            differs = outcomes_differ(ComparedOutcome(encoding, profile, agent), ComparedOutcome(other, profile, agent))
            if encoding.game.facilities_are_alike:
                return differs
            # A preference that tells facilities apart can see more than the outcomes show.
            return differs | ~encoding.loss(agent).equals(other.loss(agent))

        differ = terms.any_of(exists & differs_for(agent) for exists, agent in profile.some_agents())
        return find("the two outcomes differ", profile, [differ])

    def replay(self, problem: FixedSizeProblem, candidate: Candidate) -> Witness | None:
        first = problem.run(candidate.profile)
        other = problem.relative(mechanism=self.other)
        second = other.run(candidate.profile)
        if (difference := _difference(problem, candidate.profile, first, second)) is None:
            return None
        other.require_pure()
        verb, here, there = difference
        names = problem.mechanism.name, self.other.name
        explanation = f"{names[0]} {verb} {here}, but {names[1]} at {there}"
        return Witness(candidate.profile, explanation, first, after=second, captions=names)


def _difference(
    problem: FixedSizeProblem, profile: Profile, first: Evaluation, second: Evaluation
) -> tuple[str, str, str] | None:
    """Returns a verb and its object for each outcome, which say how they differ. Returns None if they do not."""
    if not same_outcome(first, second):
        return "builds at", write_locations(first), write_locations(second)
    for agent, report in enumerate(profile):
        if not same_outcome(first, second, agent):
            return f"serves agent {agent} (at {report}) at", _write_service(first, agent), _write_service(second, agent)
    if problem.losses(first) != problem.losses(second) and not problem.margin((first, second), ()):
        return "builds, in order, at", write_locations(first), write_locations(second)
    return None


def _write_service(outcome: Evaluation, agent: int) -> str:
    return " or ".join(str(each.locations[each.assignment[agent]]) for each in outcome.allocations)
