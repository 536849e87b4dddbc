"""Decides anonymity, by lemma "Anonymity"."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice, pairwise
from typing import TypeVar

from ...encoding.profiles import AgentProfile, SortedProfile
from ...encoding.service import Encoding
from ...model.errors import InputError, Undecided
from ...model.finding import Witness
from ...model.numbers import Profile
from ...symbolic import terms
from ...symbolic.profile import agents_named
from ..problem import FixedSizeProblem
from .base import Candidate, Property, find
from .comparison import ComparedOutcome, outcomes_differ, same_outcome, write_locations

Entry = TypeVar("Entry")
_NO_PERMUTATION = "in a witness against anonymity, reported must hold the profile's positions in some order"


def _swapped(entries: Sequence[Entry], i: int, j: int) -> tuple[Entry, ...]:
    swapped = list(entries)
    swapped[i], swapped[j] = swapped[j], swapped[i]
    return tuple(swapped)


class Anonymous(Property):
    """The property that permuting the reports keeps the locations, and permutes the agents' costs with them."""

    name = "anonymous"
    by_neighbours = True
    runs_on_misreports = True

    def search(self, encoding: Encoding) -> Iterator[Candidate]:
        yield from _unequal_ties(encoding) if encoding.by_rank else _neighbour_swaps(encoding)
        # If the precondition tells agents apart, a sequence of swaps may pass through profiles that it leaves out.
        everywhere = replace(encoding, symbolic_setting=replace(encoding.symbolic_setting, given=terms.TRUE))
        if agents_named([encoding.symbolic_setting.given]) and any(self.search(everywhere)):
            raise Undecided("the precondition tells agents apart, and without it the mechanism is not anonymous")

    def probes(self, problem: FixedSizeProblem, profile: Profile) -> Iterator[Candidate]:
        return (Candidate(profile, swap=pair) for pair in islice(combinations(range(len(profile)), 2), 50))

    def examples(self, profile: Profile, reported: Profile | None) -> Iterator[Candidate]:
        """Yields the swaps that lead from the profile to `reported`, and then the swaps of equal reports."""
        if reported is not None:
            if sorted(reported) != sorted(profile):
                raise InputError(_NO_PERMUTATION)
            for i, wanted in enumerate(reported):
                if profile[i] != wanted:
                    j = next(j for j in range(i, len(profile)) if profile[j] == wanted and reported[j] != wanted)
                    yield Candidate(profile, swap=(i, j))
                    profile = _swapped(profile, i, j)
        agents = sorted(range(len(profile)), key=profile.__getitem__)
        yield from (Candidate(profile, swap=(i, j)) for i, j in pairwise(agents) if profile[i] == profile[j])

    def replay(self, problem: FixedSizeProblem, candidate: Candidate) -> Witness | None:
        profile, (i, j) = candidate.profile, candidate.swap
        reported = _swapped(profile, i, j)
        before, after = problem.run(profile), problem.run(reported)
        old = [loss * problem.game.sign for loss in problem.losses(before)]
        new = [loss * problem.game.sign for loss in problem.losses(after)]
        noise = problem.margin((before, after), (*old, *new))
        expected, noun = _swapped(old, i, j), problem.game.noun
        agent = next((a for a, cost in enumerate(new) if abs(cost - expected[a]) > noise), None)
        swap = f"when agents {i} and {j} (at {profile[i]} and {profile[j]}) swap reports"
        if not same_outcome(before, after):
            explanation = f"{swap}, the facilities move from {write_locations(before)} to {write_locations(after)}"
        elif agent is None:
            return None
        elif reported == profile:
            explanation = f"agents {i} and {j} both report {profile[i]}, but {problem.game.verb} {old[i]} and {old[j]}"
        else:
            explanation = f"{swap}, the {noun} at {reported[agent]} changes from {expected[agent]} to {new[agent]}"
        facts = {"permutation": list(_swapped(range(len(profile)), i, j))}
        return Witness(profile, explanation, before, reported, after, (i, j), ("as given", "swapped"), facts=facts)


def _unequal_ties(encoding: Encoding) -> Iterator[Candidate]:
    """Yields a profile on which equal reports pay different costs, if there is one.

    A function of the sorted reports can tell agents apart in no other way.
    """
    if encoding.always_by_distance and (encoding.game.is_distance or encoding.program.assignment_rule == "free"):
        return  # an agent's value then depends only on its position and on the locations
    setting = encoding.symbolic_setting
    profile, place = SortedProfile(setting), terms.integer("_place")
    one, next_one = profile.agent_at(place), profile.agent_at(place + 1)
    formulas = [setting.is_rank(place), setting.is_rank(place + 1), one.report.equals(next_one.report)]
    formulas.append(~encoding.loss(one).equals(encoding.loss(next_one)))
    for candidate in find("two agents with equal reports pay different costs", profile, formulas):
        yield replace(candidate, swap=(candidate.point.whole(place), candidate.point.whole(place) + 1))


def _neighbour_swaps(encoding: Encoding) -> Iterator[Candidate]:
    """Yields profiles on which a swap of agents i and i + 1 matters. Such swaps generate every permutation."""
    profile = AgentProfile(encoding.symbolic_setting)
    costs = [encoding.loss(agent) for agent in profile.agents()]
    for i in encoding.symbolic_setting.agents[:-1]:
        swapped = AgentProfile(encoding.symbolic_setting, _swapped(profile.reports, i, i + 1), rank=profile.rank)
        pairs = zip(swapped.agents(), _swapped(costs, i, i + 1), strict=True)
        changes = [~encoding.loss(agent).equals(cost) for agent, cost in pairs]
        changes.append(outcomes_differ(ComparedOutcome(encoding, profile), ComparedOutcome(encoding, swapped)))
        for candidate in find("swapping two agents changes the outcome", profile, [terms.any_of(changes)]):
            yield replace(candidate, swap=(i, i + 1))


ANONYMOUS = Anonymous()
