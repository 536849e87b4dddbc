"""Profiles whose reports are solver terms, and the agents in them.

A `SortedProfile` is a sorted sequence, of which a query mentions only the ranks that matter. An `AgentProfile` has a
variable for every agent. It makes no reduction, and is needed where a program reads reports by agent.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from ..model.numbers import Profile
from ..symbolic import terms
from ..symbolic.counting import at_least, at_most
from ..symbolic.profile import REPORTS, agent_report, sorted_report
from ..symbolic.sorting import clamp
from ..symbolic.substitution import Substitution
from ..symbolic.terms import Formula, N, Node, Term
from ..symbolic.valuation import Valuation
from .symbolic_setting import SymbolicSetting, fixed

Ranks = Callable[[Term], Term]  # gives the report at each rank; the smallest has rank 0


class SymbolicProfile(ABC):
    """A profile whose reports are solver terms. `rank(t)` is its report at rank t."""

    def __init__(self, symbolic_setting: SymbolicSetting, rank: Ranks, reports: Sequence[Term] = ()) -> None:
        self.symbolic_setting, self.rank = symbolic_setting, rank
        renamed = {agent_report(i): report for i, report in enumerate(reports) if report is not agent_report(i)}
        self._substitute = None
        if renamed or rank is not sorted_report:
            self._substitute = Substitution(renamed, {REPORTS: rank})

    def bind(self, node: N) -> N:
        """Returns a term or formula of the traced program, with this profile's reports put in."""
        return self._substitute(node) if self._substitute else node

    def as_true_instance(self, formulas: Sequence[Node]) -> list[Formula]:
        """Returns the definitions, and the formula that this profile meets the precondition."""
        given = self.bind(self.symbolic_setting.given)
        return [given, *self.symbolic_setting.site_order, *self.definitions([*formulas, given])]

    @abstractmethod
    def agents(self) -> list["SymbolicAgent"]:
        """Returns every agent. This needs a numeric n."""

    @abstractmethod
    def some_agents(self) -> list[tuple[Formula, "SymbolicAgent"]]:
        """Returns agents that between them can stand for any agent, each with the condition that it exists."""

    @abstractmethod
    def more_than(self, count: Term, above: Term | None, under: Term | None) -> Formula:
        """Returns a formula that can be met exactly when more than `count` reports lie strictly between the bounds.

        A bound of None is no bound. The formula may have a free variable of its own, so never negate it.
        """

    @abstractmethod
    def definitions(self, formulas: Sequence[Node]) -> list[Formula]:
        """Returns what makes this a profile of the setting, as far as the given formulas can tell."""

    @abstractmethod
    def at(self, point: Valuation) -> Profile:
        """Returns the profile of numbers that this one is at a point."""


class SortedProfile(SymbolicProfile):
    """A profile given by its sorted reports alone. See lemma "Only the ranks that are read"."""

    def __init__(self, symbolic_setting: SymbolicSetting, rank: Ranks = sorted_report) -> None:
        super().__init__(symbolic_setting, rank)

    def agent_at(self, place: Term) -> "SymbolicAgent":
        """Returns the agent whose rank is `place`."""
        return AgentAtRank(self, self.rank(place), place)

    def agents(self) -> list["SymbolicAgent"]:
        return [self.agent_at(terms.term(rank)) for rank in self.symbolic_setting.agents]

    def some_agents(self) -> list[tuple[Formula, "SymbolicAgent"]]:
        place = terms.integer("_place")
        return [(self.symbolic_setting.is_rank(place), self.agent_at(place))]

    def more_than(self, count: Term, above: Term | None, under: Term | None) -> Formula:
        # Such reports have consecutive ranks. On an unbounded side, they may as well start from the outermost agent.
        last_start = self.symbolic_setting.n - 1 - count
        if above is None:
            start = terms.term(0)
        elif under is None:
            start = last_start
        else:
            start = terms.integer("_start")
        inside = _between(self.rank(start), self.rank(start + count), above, under)
        return terms.all_of([start >= 0, start <= last_start, inside])

    def definitions(self, formulas: Sequence[Node]) -> list[Formula]:
        return [self.symbolic_setting.in_domain(self.rank(terms.term(0)), self.rank(self.symbolic_setting.n - 1))]

    def at(self, point: Valuation) -> Profile:
        return tuple(point.sequence(REPORTS).first(point.whole(self.symbolic_setting.n)))


def with_one_more(others: str, report: Term) -> Ranks:
    """Returns the ranks of the sorted sequence `others` after one more report joins it, by lemma "Clamp"."""
    return cache(lambda rank: clamp(report, terms.read(others, rank - 1), terms.read(others, rank)))


def order_statistics_of(sequence: str, reports: Sequence[Term], formulas: Sequence[Node]) -> list[Formula]:
    """Returns formulas that make the sequence the sorted `reports`, at each rank that the given formulas read.

    See lemma "Order statistics by counting".
    """
    facts = []
    for rank in terms.ranks_read(sequence, formulas):
        entry, position = terms.read(sequence, rank), int(rank.constant)
        if 0 <= position < len(reports):
            facts.append(at_least(position + 1, [report <= entry for report in reports]))
            facts.append(at_least(len(reports) - position, [report >= entry for report in reports]))
    return facts


class AgentProfile(SymbolicProfile):
    """A profile with a term for each agent's report.

    Its sorted reports are the entries of `sequence`, unless `rank` gives them. `tie_order` ranks agents whose reports
    are equal; by default it is agent order.
    """

    def __init__(
        self,
        symbolic_setting: SymbolicSetting,
        reports: Sequence[Term] | None = None,
        sequence: str = REPORTS,
        rank: Ranks | None = None,
        tie_order: Sequence[Term] | None = None,
    ) -> None:
        self.reports = list(reports or map(agent_report, symbolic_setting.agents))
        self.sequence = sequence
        self.tie_order = tie_order or [terms.term(agent) for agent in symbolic_setting.agents]
        own: Ranks = sorted_report if sequence == REPORTS else lambda place: terms.read(sequence, place)
        super().__init__(symbolic_setting, rank or own, self.reports)

    def agents(self) -> list["SymbolicAgent"]:
        return [AgentByIndex(self, report, agent) for agent, report in enumerate(self.reports)]

    def some_agents(self) -> list[tuple[Formula, "SymbolicAgent"]]:
        return [(terms.TRUE, agent) for agent in self.agents()]

    def more_than(self, count: Term, above: Term | None, under: Term | None) -> Formula:
        return at_least(fixed(count) + 1, [_between(report, report, above, under) for report in self.reports])

    def definitions(self, formulas: Sequence[Node]) -> list[Formula]:
        bounds = []
        if self.symbolic_setting.domain:
            bounds = [self.symbolic_setting.in_domain(report, report) for report in self.reports]
        return [*bounds, *order_statistics_of(self.sequence, self.reports, formulas)]

    def at(self, point: Valuation) -> Profile:
        return tuple(map(point.number, self.reports))


def _between(lowest: Term, highest: Term, above: Term | None, under: Term | None) -> Formula:
    is_above = terms.TRUE if above is None else lowest > above
    is_under = terms.TRUE if under is None else highest < under
    return is_above & is_under


@dataclass(frozen=True)
class SymbolicAgent(ABC):
    """One agent of a symbolic profile, with what the assignment rules ask about its rank."""

    profile: SymbolicProfile
    report: Term

    @abstractmethod
    def among_first(self, count: Term) -> Formula:
        """Returns the formula that the agent is one of the first `count` in sorted order."""

    @abstractmethod
    def among_first_above(self, count: Term, threshold: Term) -> Formula:
        """Returns the formula that at most `count` agents, up to and including this one, report above `threshold`."""


@dataclass(frozen=True)
class AgentAtRank(SymbolicAgent):
    """An agent given by its rank, `place`."""

    place: Term

    def among_first(self, count: Term) -> Formula:
        return self.place < count

    def among_first_above(self, count: Term, threshold: Term) -> Formula:
        return self.among_first(count) | (self.profile.rank(self.place - count) <= threshold)


@dataclass(frozen=True)
class AgentByIndex(SymbolicAgent):
    """An agent given by its index, whose rank is found by counting the others."""

    profile: AgentProfile
    agent: int

    def _up_to_here(self) -> list[Formula]:
        """Returns, for each agent, the formula that it is this one or comes before it in sorted order."""
        order = self.profile.tie_order
        return [
            terms.either(order[other] <= order[self.agent], report <= self.report, report < self.report)
            for other, report in enumerate(self.profile.reports)
        ]

    def among_first(self, count: Term) -> Formula:
        return at_most(fixed(count), self._up_to_here())

    def among_first_above(self, count: Term, threshold: Term) -> Formula:
        pairs = zip(self._up_to_here(), self.profile.reports, strict=True)
        return at_most(fixed(count), [earlier & (report > threshold) for earlier, report in pairs])


@dataclass(frozen=True)
class AnyTieAgent(SymbolicAgent):
    """An agent whose ties the solver may break either way.

    It can do all that the real agent can, so a proof carries over, but a counterexample may not. See lemma "Open ties".
    """

    name: str

    def among_first(self, count: Term) -> Formula:
        last, following = self.profile.rank(count - 1), self.profile.rank(count)
        wins_tie = terms.flag(f"{self.name}_wins_tie_{count.age}")
        return terms.any_of(
            [count >= self.profile.symbolic_setting.n, self.report < following, (self.report <= last) & wins_tie]
        )

    def among_first_above(self, count: Term, threshold: Term) -> Formula:
        return terms.flag(f"{self.name}_finds_room_{count.age}_{threshold.age}")
