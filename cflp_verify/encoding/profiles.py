"""Symbolic profiles, and the seat of one agent in them.

A sorted profile is a chain, of which a query mentions only the ranks that matter. An agent profile has a variable for
every agent; it makes no reduction, and is what programs that read reports by agent need.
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

Ranks = Callable[[Term], Term]


class SymbolicProfile(ABC):
    def __init__(self, symbolic_setting: SymbolicSetting, rank: Ranks, reports: Sequence[Term] = ()) -> None:
        self.symbolic_setting, self.rank = symbolic_setting, rank
        renamed = {agent_report(i): report for i, report in enumerate(reports) if report is not agent_report(i)}
        self._substitute = Substitution(renamed, {REPORTS: rank}) if renamed or rank is not sorted_report else None

    def bind(self, node: N) -> N:
        """A term of the program, on this profile."""
        return self._substitute(node) if self._substitute else node

    def as_true_instance(self, formulas: Sequence[Node]) -> list[Formula]:
        """The definitions, and that the precondition holds."""
        given = self.bind(self.symbolic_setting.given)
        return [given, *self.symbolic_setting.site_order, *self.definitions([*formulas, given])]

    @abstractmethod
    def seats(self) -> list["SymbolicAgent"]:
        """Every agent."""

    @abstractmethod
    def some_seats(self) -> list[tuple[Formula, "SymbolicAgent"]]:
        """Seats that between them can stand for any agent, each with the condition that makes it a real one."""

    @abstractmethod
    def more_than(self, count: Term, above: Term | None, under: Term | None) -> Formula:
        """Satisfiable exactly when more than `count` reports lie strictly between the bounds. Never negate it."""

    @abstractmethod
    def definitions(self, formulas: Sequence[Node]) -> list[Formula]:
        """What makes this a profile of the setting, as far as the formulas can tell."""

    @abstractmethod
    def at(self, point: Valuation) -> Profile: ...


class SortedProfile(SymbolicProfile):
    def __init__(self, symbolic_setting: SymbolicSetting, rank: Ranks = sorted_report) -> None:
        super().__init__(symbolic_setting, rank)

    def seat(self, place: Term) -> "SymbolicAgent":
        return AgentAtRank(self, self.rank(place), place)

    def seats(self) -> list["SymbolicAgent"]:
        return [self.seat(terms.term(rank)) for rank in self.symbolic_setting.agents]

    def some_seats(self) -> list[tuple[Formula, "SymbolicAgent"]]:
        place = terms.integer("_place")
        return [(self.symbolic_setting.is_rank(place), self.seat(place))]

    def more_than(self, count: Term, above: Term | None, under: Term | None) -> Formula:
        # An unbounded side may as well start from the outermost agent.
        last_start = self.symbolic_setting.n - 1 - count
        start = terms.term(0) if above is None else last_start if under is None else terms.integer("_start")
        inside = _between(self.rank(start), self.rank(start + count), above, under)
        return terms.all_of([start >= 0, start <= last_start, inside])

    def definitions(self, formulas: Sequence[Node]) -> list[Formula]:
        return [self.symbolic_setting.in_domain(self.rank(terms.term(0)), self.rank(self.symbolic_setting.n - 1))]

    def at(self, point: Valuation) -> Profile:
        return tuple(point.sequence(REPORTS).first(point.whole(self.symbolic_setting.n)))


def with_one_more(others: str, report: Term) -> Ranks:
    """The ranks of a chain after one report joins it: rank t is the report, clamped between its two neighbours."""
    return cache(lambda rank: clamp(report, terms.read(others, rank - 1), terms.read(others, rank)))


def order_statistics_of(sequence: str, reports: Sequence[Term], formulas: Sequence[Node]) -> list[Formula]:
    """Ties each entry of the chain that the formulas read to that order statistic of the reports."""
    facts = []
    for rank in terms.ranks_read(sequence, formulas):
        entry, position = terms.read(sequence, rank), int(rank.constant)
        if 0 <= position < len(reports):
            facts.append(at_least(position + 1, [report <= entry for report in reports]))
            facts.append(at_least(len(reports) - position, [report >= entry for report in reports]))
    return facts


class AgentProfile(SymbolicProfile):
    """`tie_order` ranks agents whose reports are equal; by default it is agent order."""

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

    def seats(self) -> list["SymbolicAgent"]:
        return [AgentByIndex(self, report, agent) for agent, report in enumerate(self.reports)]

    def some_seats(self) -> list[tuple[Formula, "SymbolicAgent"]]:
        return [(terms.TRUE, seat) for seat in self.seats()]

    def more_than(self, count: Term, above: Term | None, under: Term | None) -> Formula:
        return at_least(fixed(count) + 1, [_between(report, report, above, under) for report in self.reports])

    def definitions(self, formulas: Sequence[Node]) -> list[Formula]:
        bounds = (
            [self.symbolic_setting.in_domain(report, report) for report in self.reports]
            if self.symbolic_setting.domain
            else []
        )
        return [*bounds, *order_statistics_of(self.sequence, self.reports, formulas)]

    def at(self, point: Valuation) -> Profile:
        return tuple(map(point.number, self.reports))


def _between(lowest: Term, highest: Term, above: Term | None, under: Term | None) -> Formula:
    return (terms.TRUE if above is None else lowest > above) & (terms.TRUE if under is None else highest < under)


@dataclass(frozen=True)
class SymbolicAgent(ABC):
    profile: SymbolicProfile
    report: Term

    @abstractmethod
    def among_first(self, count: Term) -> Formula:
        """The agent is one of the first `count` in sorted order."""

    @abstractmethod
    def among_first_above(self, count: Term, threshold: Term) -> Formula:
        """Of the agents up to and including this one, at most `count` report more than `threshold`."""


@dataclass(frozen=True)
class AgentAtRank(SymbolicAgent):
    place: Term

    def among_first(self, count: Term) -> Formula:
        return self.place < count

    def among_first_above(self, count: Term, threshold: Term) -> Formula:
        return self.among_first(count) | (self.profile.rank(self.place - count) <= threshold)


@dataclass(frozen=True)
class AgentByIndex(SymbolicAgent):
    profile: AgentProfile
    agent: int

    def _up_to_here(self) -> list[Formula]:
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
    """An agent for whom ties may go either way. It can do all that the real agent can, so proofs carry over."""

    name: str

    def among_first(self, count: Term) -> Formula:
        last, following = self.profile.rank(count - 1), self.profile.rank(count)
        wins_tie = terms.flag(f"{self.name}_wins_tie_{count.age}")
        return terms.any_of(
            [count >= self.profile.symbolic_setting.n, self.report < following, (self.report <= last) & wins_tie]
        )

    def among_first_above(self, count: Term, threshold: Term) -> Formula:
        return terms.flag(f"{self.name}_finds_room_{count.age}_{threshold.age}")
