"""States what a mechanism below the bound satisfies on one profile, in arithmetic that is linear in the sizes too.

Each fact is weaker than the truth: the cost counts only a few agents of each group, and a few rivals stand for the
optimum. So a contradiction is a proof, and the lack of one says nothing. See lemma "Weakened costs".
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ...encoding.symbolic_setting import SymbolicSetting
from ...model.optimum import Total
from ...provers.ratios.general import combine
from ...symbolic import terms
from ...symbolic.substitution import Substitution
from ...symbolic.terms import Formula, Term
from ..constraints import FIRST_ESTIMATES, below_bound
from ..variables import SLACK, served_at
from .groups import Group
from .paths import PLACE
from .rivals import rival_costs

_MOST_COUNTED = 12


def _agents_to_count(total: Total, bound: Term) -> int:
    """Return how many agents of each group the cost counts. Any number is sound, and more make the query larger."""
    if total is Total.MAX:
        return 1
    if bound.is_constant:
        return min(_MOST_COUNTED, 2 * math.ceil(bound.constant) + 1)
    return 2


class GroupedOutcome(ABC):
    """The unknown mechanism's outcome on one profile whose agents come in groups of symbolic size.

    A group is named by its index in a list that has the single agents first.
    """

    locations: Sequence[Term] = ()

    def __init__(
        self, symbolic_setting: SymbolicSetting, question: int, singles: Sequence[Group], groups: Sequence[Group]
    ) -> None:
        self._symbolic_setting = symbolic_setting
        self._question = question
        self._singles = len(singles)
        self._groups = [*singles, *groups]
        self._positions = [group.positions[question] for group in self._groups]

    @abstractmethod
    def constraints(self) -> Iterator[Formula]:
        """Yield conditions that every feasible outcome meets."""

    @abstractmethod
    def _payments(self, index: int) -> Iterator[tuple[Term, Term]]:
        """Yield counts that add up to the group's size, each with a distance that so many agents pay at least."""

    @abstractmethod
    def _fits(self, loads: tuple[Term, ...]) -> Formula:
        """Return a condition under which the facilities can be shared among hubs with these loads."""

    def _may_serve(self, index: int, place: Term) -> Formula:
        """Return what is known of a place that serves some agent of the group."""
        facts = [fact.holds for fact in self._groups[index].range_facts if fact.question == self._question]
        is_the_answer = served_at(self._question, index).equals(place) if index < self._singles else terms.TRUE
        return is_the_answer & terms.all_of(map(Substitution({PLACE: place}), facts))

    def _clusters(self) -> Iterator[tuple[list[int], Term]]:
        """Yield each cluster, which is the groups that evidently stand at one position, with its number of agents."""
        for position in dict.fromkeys(self._positions):
            members = [index for index, each in enumerate(self._positions) if each is position]
            yield members, terms.total(self._groups[index].size for index in members)

    def _cost_from_below(self, total: Total, counted: int) -> Term:
        """Return the cost of the single agents and of at most `counted` agents in each payment of each group."""
        parts = [abs(self._positions[agent] - served_at(self._question, agent)) for agent in range(self._singles)]
        for index in range(self._singles, len(self._groups)):
            for count, distance in self._payments(index):
                parts += [terms.ite(count > level, distance, 0) for level in range(counted)]
        return combine(total, parts)

    def _cheapest_of_large_clusters(self, bound: Term) -> Term:
        """Return the sum of the least distance paid in each cluster of at least `bound` agents.

        Such a cluster pays that distance at least `bound` times, so the social cost is at least `bound` times the sum.
        """
        parts = []
        for members, size in self._clusters():
            counts: dict[Term, Term] = {}
            for index in members:
                for count, distance in self._payments(index):
                    counts[distance] = count + counts.get(distance, 0)
            dearest = terms.maximum(list(counts))
            cheapest = terms.minimum(terms.ite(count > 0, distance, dearest) for distance, count in counts.items())
            parts.append(terms.ite(size >= bound, cheapest, 0))
        return terms.total(parts)

    def below(self, total: Total, bound: Term) -> Iterator[Formula]:
        """Yield linear consequences of the ratio being at most `bound` less the slack. The bound must exceed 1."""
        cost = self._cost_from_below(total, _agents_to_count(total, bound))
        sizes = [group.size for group in self._groups]
        for rival, feasible in rival_costs(sizes, self._positions, self._singles, total, self._fits).items():
            if self._symbolic_setting.entails(~feasible):
                continue
            if rival.is_constant:
                yield feasible.implies(cost <= (bound - SLACK) * rival)
                if total is Total.SOCIAL and rival.constant > 0:
                    yield feasible.implies(self._cheapest_of_large_clusters(bound) < rival)
            elif bound.is_constant:
                yield feasible.implies(below_bound(cost, rival, Fraction(bound.constant), FIRST_ESTIMATES, SLACK))
