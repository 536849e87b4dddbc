"""Lists the steps that a plan could take next, once the answers to its profiles are fixed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from ...model.evaluation import Evaluation
from ...model.numbers import Profile
from ..surviving_answers import places_served
from .plans import Anchor, Move, Plan, Target, onto_facility
from .starts import FAR


class Step(NamedTuple):
    """A candidate extension of a plan: each of some agents, alone, moves to a target and then onto its facility."""

    parent: int
    agents: tuple[int, ...]
    target: Target
    place: Fraction  # the target's value under the fixed answers

    def goes_straight_to_facility(self, agent: int) -> bool:
        """Return whether the target is the agent's facility already, so that no second move is needed."""
        return Move(self.parent, agent, self.target) == onto_facility(self.parent, agent)

    def moves(self, first: int) -> list[Move]:
        """Return the step's moves, for a plan in which the first new profile gets the number `first`."""
        moves: list[Move] = []
        for agent in self.agents:
            moves.append(Move(self.parent, agent, self.target))
            if not self.goes_straight_to_facility(agent):
                moves.append(onto_facility(first + len(moves) - 1, agent))
        return moves


def with_entry(row: Profile, index: int, value: Fraction) -> Profile:
    return (*row[:index], value, *row[index + 1 :])


def possible_steps(
    plan: Plan, answers: Sequence[Evaluation], slack: Fraction, anonymous: bool, many_targets: bool
) -> Iterator[Step]:
    """Yield the steps that lead to a new profile, from each profile in turn and with the simplest targets first."""
    seen = {answer.profile for answer in answers}
    for parent, answer in enumerate(answers):
        served, movers = places_served(answer), _movers(plan, answer, parent)
        choices: list[tuple[int, ...]] = [(agent,) for agent in movers]
        if anonymous:
            # Two agents at one position who each move to one target make profiles that differ by a swap.
            choices += [(i, j) for i, j in combinations(movers, 2) if answer.profile[i] == answer.profile[j]]
        for place, target in _targets(plan, answer, parent, slack, many_targets or anonymous).items():
            for agents in choices:
                if with_entry(answer.profile, agents[0], place) in seen:
                    continue
                if place == served[agents[0]]:
                    yield Step(parent, agents, onto_facility(parent, agents[0]).target, place)
                else:
                    yield Step(parent, agents, target, place)


def _movers(plan: Plan, answer: Evaluation, parent: int) -> list[int]:
    """Return one agent of each kind, where agents of one kind share their position and their place of service.

    The agent whose move made this profile is preferred, then one that has moved, then one at the end of its cluster.
    """
    moved = {move.agent for move in plan.moves}
    last_moved = plan.moves[parent - 1].agent if parent else None
    kinds: dict[tuple[Fraction, Fraction], list[int]] = {}
    for agent, kind in enumerate(zip(answer.profile, places_served(answer), strict=True)):
        kinds.setdefault(kind, []).append(agent)
    movers = []
    for (position, _), agents in kinds.items():
        from_the_end = agents if agents[0] == answer.profile.index(position) else agents[::-1]
        movers.append(min(from_the_end, key=lambda agent: (agent != last_moved, agent not in moved)))
    return movers


def _landmarks(plan: Plan, answer: Evaluation, parent: int, slack: Fraction) -> dict[Fraction, Target]:
    """Return a target for each place where a facility serves, an agent stands, a first cluster stood or a site is."""
    landmarks = {}
    for agent, place in reversed(list(enumerate(places_served(answer)))):
        landmarks[place] = Target.at(Anchor(parent, agent, is_served=True))
    for agent, (term, position) in enumerate(zip(plan.asked(slack)[parent], answer.profile, strict=True)):
        if term.is_constant and position in plan.start:
            landmarks.setdefault(position, Target(constant=position))
        else:
            landmarks.setdefault(position, Target.at(Anchor(parent, agent, is_served=False)))
    for place in (*plan.start, *answer.setting.sites):
        if not isinstance(place, str):
            landmarks.setdefault(place, Target(constant=place))
    return landmarks


def _just_beside(targets: Sequence[Target]) -> list[Target]:
    return [replace(target, nudge=side) for target in targets for side in (-1, 1)]


def _targets(plan: Plan, answer: Evaluation, parent: int, slack: Fraction, many: bool) -> dict[Fraction, Target]:
    """Return targets by their values: the landmarks, the points just beside their midpoints, and two far away.

    With `many`, also the points just beside landmarks, the midpoints, and each landmark's mirror image in another.
    """
    by_place = _landmarks(plan, answer, parent, slack)
    landmarks = list(by_place.values())
    # A first cluster's place may be a facility's under these answers only, so it also takes part as a constant.
    constants = [Target(constant=place) for place in dict.fromkeys(plan.start) if by_place[place].parts]
    pairs = list(combinations([*landmarks, *constants], 2))
    midpoints = sorted((a.mixed_with(b, Fraction(1, 2)) for a, b in pairs), key=lambda each: len(each.parts))
    low, high = plan.domain or (min(plan.start) - FAR**2, max(plan.start) + FAR**2)
    candidates = [*landmarks, *_just_beside(midpoints), Target(constant=low), Target(constant=high)]
    if many:
        candidates += [*_just_beside(landmarks), *midpoints]
        for a, b in pairs:
            candidates += [a.mixed_with(b, Fraction(2)), b.mixed_with(a, Fraction(2))]
    served = places_served(answer)

    def place_of(anchor: Anchor) -> Fraction:
        return served[anchor.agent] if anchor.is_served else answer.profile[anchor.agent]

    targets: dict[Fraction, Target] = {}
    for candidate in candidates:
        value = candidate.value(place_of, slack)
        if low <= value <= high:
            targets.setdefault(value, candidate)
    return targets
