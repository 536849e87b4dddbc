"""Decides whether answers to an adversary are valid, and looks for valid answers with a low ratio."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product

from .model import Allocation, Profile, Setting, assign
from .optimum import Ratio, ratio
from .properties import liars

Answer = tuple[Profile, Allocation]
NextQuestion = Callable[[Sequence[Answer]], Profile | None]  # None once the adversary has ended

_MOST_STEPS = 1500


def served(answer: Answer) -> Profile:
    """Return where each agent is served in an answer."""
    return tuple(answer[1].served_at(agent, position) for agent, position in enumerate(answer[0]))


@dataclass(frozen=True)
class LowerBoundProblem:
    """The subject of a lower bound: a setting, a cost, and whether mechanisms must be anonymous."""

    setting: Setting
    cost: str
    anonymous: bool

    def worst_ratio(self, answers: Sequence[Answer]) -> Ratio:
        return max(ratio(self.setting, (allocation,), profile, self.cost) for profile, allocation in answers)

    def are_valid(self, answers: Sequence[Answer]) -> bool:
        """Return whether the answers are feasible, and every two of them could come from one truthful mechanism."""
        fit = all(
            len(a.locations) == self.setting.m and self.setting.has_room_for(a.assignment or ()) for _, a in answers
        )
        return fit and all(self._agree(*pair) for pair in combinations(answers, 2))

    def _agree(self, one: Answer, other: Answer) -> bool:
        """Return whether two answers respect determinism, truthfulness and, if it is required, anonymity."""
        (p, a), (q, b) = one, other
        match liars(p, q):
            case []:
                return served(one) == served(other)
            case [i]:
                return a.distance(i, p[i]) <= b.distance(i, p[i]) and b.distance(i, q[i]) <= a.distance(i, q[i])
            case [i, j] if self.anonymous and (p[i], p[j]) == (q[j], q[i]):
                return a.distance(i, p[i]) == b.distance(j, q[j]) and a.distance(j, p[j]) == b.distance(i, q[i])
        return True

    def best_truthful_ratio(self, ask: NextQuestion) -> Ratio:
        """Return the least ratio to which the adversary drives a truthful mechanism that builds at fixed ranks."""
        ratios: list[Ratio] = [math.inf]
        for rule, ranks in self._truthful_mechanisms():
            answers: list[Answer] = []
            while (profile := ask(answers)) is not None:
                locations = tuple(sorted(profile)[rank] for rank in ranks)
                answers.append((profile, Allocation(locations, assign(rule, self.setting, profile, locations))))
            if self.are_valid(answers):
                ratios.append(self.worst_ratio(answers))
        return min(ratios)

    def _truthful_mechanisms(self) -> Iterator[tuple[str, Sequence[int]]]:
        """Yield known truthful mechanisms, each as an assignment rule and the ranks at which it builds."""
        n, m, capacities = self.setting.n, self.setting.m, self.setting.capacities
        yield from (("blocks", [rank] * m) for rank in range(n))
        if not self.setting.capacitated:
            yield from (("nearest", ranks) for ranks in combinations(range(n), m))
        elif m == 2 and sum(capacities) == n:
            yield "blocks", (capacities[0] - 1, capacities[0])

    def best_searched_ratio(self, ask: NextQuestion, to_beat: Ratio) -> Ratio:
        """Search briefly for valid answers with a ratio below `to_beat`, and return the least ratio known.

        The answers need not come from any known mechanism.
        """
        best, steps = to_beat, 0
        options: dict[Profile, list[tuple[Ratio, Allocation]]] = {}

        def extend(answers: list[Answer], worst: Ratio) -> None:
            nonlocal best, steps
            if (profile := ask(answers)) is None:
                best = worst
                return
            if profile not in options:
                steps += _MOST_STEPS // 10
                options[profile] = self._options(profile)
            for value, allocation in options[profile]:
                steps += 1
                if max(worst, value) >= best or steps > _MOST_STEPS:
                    return
                if all(self._agree(earlier, (profile, allocation)) for earlier in answers):
                    extend([*answers, (profile, allocation)], max(worst, value))

        extend([], Fraction(1))
        return best

    def _options(self, profile: Profile) -> list[tuple[Ratio, Allocation]]:
        """Return candidate answers with their ratios, the best first.

        They have every assignment, and each facility stands at one of its agents or midway between its outermost two.
        """
        n, m = self.setting.n, self.setting.m
        options = []
        for assignment in filter(self.setting.has_room_for, product(range(m), repeat=n)):
            users = [
                [x for x, used in zip(profile, assignment, strict=True) if used == j] or [profile[0]] for j in range(m)
            ]
            for locations in product(*(sorted({*group, (min(group) + max(group)) / 2}) for group in users)):
                allocation = Allocation(locations, assignment)
                options.append((self.worst_ratio([(profile, allocation)]), allocation))
        return sorted(options, key=lambda option: option[0])
