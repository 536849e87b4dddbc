"""With the answers so far fixed, looking for a move that leaves no lawful answer."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from ...model import clock
from ...model.evaluation import Evaluation
from ...model.numbers import Profile
from ...model.outcome import Allocation
from ...model.score import Score
from ...provers.problem import FixedSizeProblem
from ...provers.ratios.optimum import score
from ...symbolic import terms
from ..bound import Bound
from ..cases import Questions
from ..escapes import consistent, served
from ..questioning import Asked, served_at
from ..verdicts import case_for
from .plans import Anchor, Move, Plan, Target, onto_facility, placed
from .starts import FAR

_HALF = Fraction(1, 2)


class Step(NamedTuple):
    """Each of the agents, on its own, moves to the target and then onto its facility."""

    parent: int
    agents: tuple[int, ...]
    target: Target
    place: Fraction

    def moves(self, first: int) -> list[Move]:
        """`first` is the index that the first new profile gets."""
        moves: list[Move] = []
        for agent in self.agents:
            moves.append(Move(self.parent, agent, self.target))
            if moves[-1] != onto_facility(self.parent, agent):
                moves.append(onto_facility(first + len(moves) - 1, agent))
        return moves


def _targets(
    plan: Plan, answers: Sequence[Evaluation], parent: int, slack: Fraction, wide: bool
) -> dict[Fraction, Target]:
    """By their values, the simplest first."""
    asked, answer = plan.asked(slack)[parent], answers[parent]
    anchors = {
        y: Target(((Fraction(1), Anchor(parent, agent, True)),))
        for agent, y in reversed(list(enumerate(served(answer))))
    }
    for agent, (term, x) in enumerate(zip(asked, answer.profile, strict=True)):
        is_plain = term.is_constant and x in plan.start
        anchors.setdefault(
            x, Target(constant=x) if is_plain else Target(((Fraction(1), Anchor(parent, agent, False)),))
        )
    anchors |= {
        x: Target(constant=x)
        for x in (*plan.start, *answer.setting.sites)
        if x not in anchors and not isinstance(x, str)
    }

    def mixed(share: Fraction, one: Target, other: Target) -> Target:
        parts = (*((w * share, a) for w, a in one.parts), *((w * (1 - share), a) for w, a in other.parts))
        return Target(parts, one.constant * share + other.constant * (1 - share))

    pairs = list(
        combinations(
            [*anchors.values(), *(Target(constant=x) for x in dict.fromkeys(plan.start) if anchors[x].parts)], 2
        )
    )
    middles = sorted((mixed(_HALF, *pair) for pair in pairs), key=lambda each: len(each.parts))
    far = plan.domain or (min(plan.start) - FAR**2, max(plan.start) + FAR**2)
    found = [
        *anchors.values(),
        *(replace(each, nudge=side) for each in middles for side in (-1, 1)),
        *(Target(constant=end) for end in far),
    ]
    if wide:
        found += [replace(each, nudge=side) for each in anchors.values() for side in (-1, 1)]
        found += [*middles, *(mixed(Fraction(2), *order) for pair in pairs for order in (pair, pair[::-1]))]

    def place(anchor: Anchor) -> Fraction:
        return (served(answer) if anchor.is_served else answer.profile)[anchor.agent]

    low, high = plan.domain or far
    targets: dict[Fraction, Target] = {}
    for each in found:
        if low <= (value := each.value(place, slack)) <= high:
            targets.setdefault(value, each)
    return targets


def _movers(plan: Plan, answer: Evaluation, parent: int) -> list[int]:
    """One of each kind of agent: one that has moved before if possible, and else one at the end of its cluster."""
    moved, last = {move.agent for move in plan.moves}, plan.moves[parent - 1].agent if parent else None
    kinds: dict[tuple[Fraction, Fraction], list[int]] = {}
    for agent, kind in enumerate(zip(answer.profile, served(answer), strict=True)):
        kinds.setdefault(kind, []).append(agent)
    ends = (alike if alike[0] == answer.profile.index(x) else alike[::-1] for (x, _), alike in kinds.items())
    return [min(alike, key=lambda agent: (agent != last, agent not in moved)) for alike in ends]


def steps(plan: Plan, answers: Sequence[Evaluation], slack: Fraction, anonymous: bool, wide: bool) -> Iterator[Step]:
    seen = {answer.profile for answer in answers}
    for parent, answer in enumerate(answers):
        roles, agents = list(zip(answer.profile, served(answer), strict=True)), _movers(plan, answer, parent)
        groups: list[tuple[int, ...]] = [(agent,) for agent in agents]
        groups += [pair for pair in combinations(agents, 2) if anonymous and roles[pair[0]][0] == roles[pair[1]][0]]
        for place, target in _targets(plan, answers, parent, slack, wide or anonymous).items():
            for group in groups:
                own = (
                    Target(((Fraction(1), Anchor(parent, group[0], True)),)) if place == roles[group[0]][1] else target
                )
                if _with(answer.profile, group[0], place) not in seen:
                    yield Step(parent, group, own, place)


def _with(profile: Profile, agent: int, place: Fraction) -> Profile:
    return (*profile[:agent], place, *profile[agent + 1 :])


class Sparring:
    """Answers for a mechanism that stays below the bound by a fixed slack."""

    def __init__(self, problem: FixedSizeProblem, bound: Bound, slack: Fraction) -> None:
        self.problem, self.bound, self.slack = problem, bound, slack
        self._optima: dict[Profile, Score] = {}

    def after(self, answers: Sequence[Evaluation], step: Step) -> list[Evaluation] | None:
        """Lawful answers to the step's profiles, if there are any."""
        clock.check()
        profiles = [_with(answers[step.parent].profile, agent, step.place) for agent in step.agents]
        reach = 1 + self.bound.anonymous
        near = [each for each in answers if any(sum(map(Fraction.__ne__, each.profile, x)) <= reach for x in profiles)]
        if len(step.agents) == 1 and (
            plain := self._without_the_solver(near, answers[step.parent], profiles[0], step.agents[0])
        ):
            return plain
        asked: list[Asked] = [tuple(map(terms.term, each.profile)) for each in near]
        for agent, profile in zip(step.agents, profiles, strict=True):
            asked.append(tuple(map(terms.term, profile)))
            asked.append(placed(asked[-1], agent, served_at(len(asked) - 1, agent), self.problem.setting.domain))
        return case_for(self.problem, self.bound, Questions(asked, (), self.slack, near)).guess()

    def extended(self, answers: Sequence[Evaluation], step: Step) -> list[Evaluation] | None:
        """One answer for each of the step's moves."""
        if (found := self.after(answers, step)) is None:
            return None
        stays = [Move(step.parent, agent, step.target) == onto_facility(step.parent, agent) for agent in step.agents]
        return [each for index, each in enumerate(found) if not (index % 2 and stays[index // 2])]

    def _without_the_solver(
        self, near: Sequence[Evaluation], parent: Evaluation, profile: Profile, agent: int
    ) -> list[Evaluation] | None:
        """Most moves are answered by changing nothing, by taking the facility along, or by the optimum."""
        (kept,) = parent.allocations
        along = replace(kept, locations=_with(kept.locations, kept.assignment[agent], profile[agent]))
        optimum = self._optimum(self._answer(profile, kept)).rival
        for allocation in filter(None, (kept, optimum, None if parent.setting.sites else along)):
            first = self._answer(profile, allocation)
            second = self._answer(_with(profile, agent, served(first)[agent]), allocation)
            if (
                parent.setting.admits(second.profile)
                and self._is_lawful(first, near)
                and self._is_lawful(second, [*near, first])
            ):
                return [first, second]
        return None

    def _answer(self, profile: Profile, allocation: Allocation) -> Evaluation:
        if self.bound.free:
            places = allocation.locations
            allocation = replace(
                allocation, assignment=tuple(places.index(min(places, key=lambda y: (abs(x - y), y))) for x in profile)
            )
        return Evaluation(self.problem.setting, profile, (allocation,), self.bound.free)

    def _optimum(self, answer: Evaluation) -> Score:
        if answer.profile not in self._optima:
            self._optima[answer.profile] = score(self.problem, answer)
        return self._optima[answer.profile]

    def _is_lawful(self, answer: Evaluation, others: Sequence[Evaluation]) -> bool:
        problem, anonymous = self.problem, self.bound.anonymous
        if not all(
            consistent(problem, answer, other, anonymous) and consistent(problem, other, answer, anonymous)
            for other in others
        ):
            return False
        total = problem.terms.total
        value = total.of(answer.costs) if total else problem.game.objective_value(answer)
        found = replace(self._optimum(answer), value=value)
        return not problem.counts(answer.profile) or (
            found.is_measurable and found.measure() <= self.bound.value - self.slack
        )
