"""Splits the agents of one path into those who are singled out, and groups whom every profile treats alike.

See lemma "Groups of agents".
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ...symbolic import terms
from ...symbolic.paths import decide
from ...symbolic.terms import Formula, Term
from ..variables import served_at
from .paths import PLACE, GroupedAdversaryPath, RangeFact, Stretch


@dataclass(frozen=True)
class Group:
    """A set of agents who share their position on each profile, and of whom the same facts are known."""

    size: Term  # which may be 0 at some sizes
    positions: tuple[Term, ...]  # one for each asked profile
    range_facts: tuple[RangeFact, ...]


def split_agents(
    path: GroupedAdversaryPath, n: Term, entails: Callable[[Formula], bool]
) -> tuple[list[Group], list[Group]]:
    """Return the singled-out agents, as groups of one in the path's order, and the groups of all other agents.

    `entails` says whether a condition holds at every size. Where that leaves the order of two indices open, this
    function branches, so it must be called under `explore`.
    """
    splitter = _Splitter(path, n, entails)
    return [splitter.single(index) for index in path.agents], splitter.groups()


class _Splitter:
    """A splitter of one adversary path's agents into `Group`s, which it finds by comparing their symbolic indices."""

    def __init__(self, path: GroupedAdversaryPath, n: Term, entails: Callable[[Formula], bool]) -> None:
        self._path = path
        self._n = n
        self._entails = entails
        self._facts = list(path.range_facts)
        if path.up_to_names:
            self._facts += self._ties_in_order()

    def _holds(self, condition: Formula) -> bool:
        return self._entails(condition) or decide(condition)

    def _may_precede(self, a: Term, b: Term) -> bool:
        """Return true only if a ≤ b, and false only if b ≤ a. Equal indices may come in either order."""
        if self._entails(a <= b):
            return True
        return not self._entails(b <= a) and decide(a <= b)

    def _ties_in_order(self) -> list[RangeFact]:
        """Return that each stretch of the first profile is served in order, by lemma "Naming tied agents"."""
        edges = [*(stretch.start for stretch in self._path.profiles[0]), self._n]
        facts = []
        for agent, index in enumerate(self._path.agents):
            start, end = next((start, end) for start, end in pairwise(edges) if self._holds(index < end))
            facts.append(RangeFact(0, start, index, served_at(0, agent) >= PLACE))
            facts.append(RangeFact(0, index + 1, end, served_at(0, agent) <= PLACE))
        return facts

    def single(self, index: Term) -> Group:
        """Return the group that has only the agent with this index."""
        positions = [_position(profile, lambda start: self._holds(start <= index)) for profile in self._path.profiles]
        facts = [fact for fact in self._facts if self._holds(fact.start <= index) and self._holds(index < fact.end)]
        return Group(terms.term(1), tuple(positions), tuple(facts))

    def _boundaries(self) -> list[Term]:
        """Return, in ascending order, each index at which a stretch, a single agent or a range starts or ends."""
        indices = [self._n]
        indices += [stretch.start for profile in self._path.profiles for stretch in profile]
        indices += [index + step for index in self._path.agents for step in (0, 1)]
        indices += [index for fact in self._facts for index in (fact.start, fact.end)]
        ordered = [terms.term(0)]
        for index in indices:
            if index not in ordered:
                place = 0
                while place < len(ordered) and self._may_precede(ordered[place], index):
                    place += 1
                ordered.insert(place, index)
        return ordered

    def groups(self) -> list[Group]:
        """Return the groups of the agents who are not singled out."""
        boundaries = self._boundaries()
        sizes: dict[tuple[tuple[Term, ...], tuple[RangeFact, ...]], Term] = {}
        for count, (start, end) in enumerate(pairwise(boundaries), 1):
            # If any agents lie between these two boundaries, then exactly these boundaries are at or before them.
            before = set(boundaries[:count])
            is_single = any(index in before and index + 1 not in before for index in self._path.agents)
            if self._entails(end <= start) or is_single:
                continue
            positions = tuple(_position(profile, before.__contains__) for profile in self._path.profiles)
            facts = tuple(fact for fact in self._facts if fact.start in before and fact.end not in before)
            sizes[positions, facts] = end - start + sizes.get((positions, facts), 0)
        return [Group(size, positions, facts) for (positions, facts), size in sizes.items()]


def _position(profile: Sequence[Stretch], is_at_or_before: Callable[[Term], bool]) -> Term:
    """Return an agent's position: that of the last stretch whose start is at or before the agent."""
    return next(stretch.position for stretch in reversed(profile) if is_at_or_before(stretch.start))
