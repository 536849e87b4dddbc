"""Decides two properties of an outcome's shape, which papers often state in passing."""

from collections.abc import Iterator
from itertools import pairwise

from ...encoding.profiles import SymbolicAgent
from ...encoding.service import Encoding
from ...model.finding import Witness
from ...model.numbers import write_profile
from ...symbolic import terms
from ...symbolic.program import Leaf
from ...symbolic.terms import Formula
from ..problem import FixedSizeProblem
from .base import Candidate, Property, find


class Ascending(Property):
    """The property that the locations ascend with the facilities' indices."""

    name = "ascending"
    by_neighbours = True

    def search(self, encoding: Encoding) -> Iterator[Candidate]:
        return find("the locations descend", encoding.profile(), [encoding.descends()])

    def replay(self, problem: FixedSizeProblem, candidate: Candidate) -> Witness | None:
        outcome = problem.run(candidate.profile)
        for allocation in outcome.allocations:
            if any(left > right + outcome.noise for left, right in pairwise(allocation.locations)):
                explanation = f"the facilities stand at {write_profile(allocation.locations, ', ')}"
                return Witness(candidate.profile, explanation, outcome)
        return None


class ServesFromNearest(Property):
    """The property that every agent is served by a facility nearest its report."""

    name = "serves-nearest"
    by_neighbours = True

    def search(self, encoding: Encoding) -> Iterator[Candidate]:
        profile = encoding.profile()

        def passes_a_nearer_one(agent: SymbolicAgent) -> Formula:
            def of_leaf(leaf: Leaf) -> Formula:
                return terms.any_of(
                    (draw.probability > 0) & (encoding.distance(draw, agent) > abs(agent.report - location))
                    for draw in leaf.draws
                    for location in draw.locations
                )

            return encoding.program.fold(profile.bind, of_leaf)

        formula = terms.any_of(exists & passes_a_nearer_one(agent) for exists, agent in profile.some_agents())
        return find("an agent is not served by a nearest facility", profile, [formula])

    def replay(self, problem: FixedSizeProblem, candidate: Candidate) -> Witness | None:
        outcome = problem.run(candidate.profile)
        for allocation in outcome.allocations:
            for position, facility in zip(candidate.profile, allocation.assignment, strict=True):
                served = allocation.locations[facility]
                gap, nearest = min((abs(position - location), location) for location in allocation.locations)
                if abs(position - served) > gap + outcome.noise:
                    explanation = (
                        f"the agent at {position} is served at {served}, though a facility stands at {nearest}"
                    )
                    return Witness(candidate.profile, explanation, outcome)
        return None


ASCENDING, SERVES_NEAREST = Ascending(), ServesFromNearest()
