"""Decides truthfulness, also called strategyproofness."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise, product

from ...encoding.profiles import (
    AgentAtRank,
    AgentProfile,
    AnyTieAgent,
    SortedProfile,
    order_statistics_of,
    with_one_more,
)
from ...encoding.service import Encoding
from ...model.finding import Witness
from ...model.numbers import Profile
from ...symbolic import terms
from ...symbolic.profile import agent_report
from ...symbolic.terms import Formula, Term
from ...symbolic.valuation import Valuation
from ..problem import FixedSizeProblem
from .base import Candidate, Property
from .manipulation import replay_manipulation, single_misreports

OTHERS = "others"
PURPOSE = "an agent gains by misreporting"


class Truthful(Property):
    """The property that no agent lowers its cost by any other report."""

    name = "truthful"
    by_neighbours = True
    runs_on_misreports = True

    def search(self, encoding: Encoding) -> Iterator[Candidate]:
        return _by_rank(encoding) if encoding.by_rank else _by_agent(encoding)

    def replay(self, problem: FixedSizeProblem, candidate: Candidate) -> Witness | None:
        witness = replay_manipulation(problem, candidate, all_must_gain=True)
        return witness if witness and len(witness.coalition) == 1 else None

    def probes(self, problem: FixedSizeProblem, profile: Profile) -> Iterator[Candidate]:
        return single_misreports(problem, profile)


@dataclass(frozen=True)
class _AgentInBand(AgentAtRank):
    """An agent who joins the sorted others, at a rank from `start` up to but not including `end`."""

    start: Term
    end: Term

    def among_first(self, count: Term) -> Formula:
        entails = self.profile.symbolic_setting.entails
        if entails(self.end <= count):
            return terms.TRUE
        if entails(count <= self.start):
            return terms.FALSE
        return self.place < count

    def in_band(self) -> Formula:
        """Returns the formula that the report can have some rank in the band."""
        return _between_others(self.report, self.start - 1, self.end - 1)

    def at_its_place(self) -> Formula:
        """Returns the formula that `place` lies in the band, and that the report can have that very rank."""
        is_rank = self.profile.symbolic_setting.is_rank(self.place)
        in_range = (self.start <= self.place) & (self.place < self.end) & is_rank
        return in_range & _between_others(self.report, self.place - 1, self.place)


def _between_others(report: Term, lower_rank: Term, upper_rank: Term) -> Formula:
    return (terms.read(OTHERS, lower_rank) <= report) & (report <= terms.read(OTHERS, upper_rank))


def _agent_in_each_band(encoding: Encoding, report: Term, place: Term) -> list[_AgentInBand]:
    """Returns the agent once for each band of ranks.

    Outside its band, the agent shifts the other reports by a known amount, so no clamp is needed there. See lemma
    "Bands".
    """
    setting, clamped = encoding.symbolic_setting, with_one_more(OTHERS, report)
    worth_splitting = encoding.program.assignment_rule == "blocks" or len(setting.capacities) > 2
    cuts = []
    if worth_splitting:
        cuts = [end for end in setting.block_ends[:-1] if setting.entails(end < setting.n)]

    def in_band(start: Term, end: Term) -> _AgentInBand:
        def rank(t: Term) -> Term:
            if setting.entails(t < start):
                return terms.read(OTHERS, t)
            return terms.read(OTHERS, t - 1) if setting.entails(t >= end) else clamped(t)

        return _AgentInBand(SortedProfile(setting, rank), report, place, start, end)

    return [in_band(start, end) for start, end in pairwise([terms.term(0), *cuts, setting.n])]


def _by_rank(encoding: Encoding) -> Iterator[Candidate]:
    """Yields profitable lies, for a mechanism that reads only the sorted reports.

    One agent joins the sorted others, once at its position and once at its report (lemma "Clamp"). There is one query
    for each pair of bands (lemma "Bands").
    """
    setting = encoding.symbolic_setting
    position, report = terms.real("_position"), terms.real("_report")
    given = [~position.equals(report), setting.in_domain(terms.read(OTHERS, 0), terms.read(OTHERS, setting.n - 2))]
    given += [setting.in_domain(value, value) for value in (position, report)]
    truths = _agent_in_each_band(encoding, position, terms.integer("_true_rank"))
    lies = _agent_in_each_band(encoding, report, terms.integer("_reported_rank"))
    true_loss = cache(encoding.loss)

    @cache
    def loss_with_open_rank(lying: _AgentInBand) -> Term:
        if encoding.always_by_distance:  # its rank then matters only for a report exactly between two facilities
            return encoding.loss(AnyTieAgent(lying.profile, report, "_liar"), position)
        return encoding.loss(lying, position)

    # A lie that pays is most often a short one.
    for reported, true in sorted(product(range(len(lies)), repeat=2), key=lambda bands: abs(bands[0] - bands[1])):
        honest, lying = truths[true], lies[reported]
        loss = true_loss(honest)
        instance = [*given, honest.profile.bind(setting.given)]
        # Leaving the exact ranks open only gives the liar more freedom, and is far quicker to rule out.
        relaxed = [honest.in_band(), lying.in_band(), loss_with_open_rank(lying) < loss]
        if setting.solve(PURPOSE, [*instance, *relaxed]) is None:
            continue
        gains = encoding.loss(lying, position) < loss
        if point := setting.solve(PURPOSE, [*instance, honest.at_its_place(), lying.at_its_place(), gains]):
            yield from _in_agent_order(point, honest, lying)


def _in_agent_order(point: Valuation, honest: AgentAtRank, lying: AgentAtRank) -> Iterator[Candidate]:
    """Yields the solver's example as profiles, first in sorted order and then in one that gives the liar both ranks.

    The liar's ties at its position and at its report are with different agents, so any two ranks can be arranged.
    """
    others = point.sequence(OTHERS).first(point.whole(honest.profile.symbolic_setting.n) - 1)
    position, report = point.number(honest.report), point.number(lying.report)
    true_rank, reported_rank = point.whole(honest.place), point.whole(lying.place)
    ascending = [rank < true_rank for rank in range(len(others))]
    exact = [rank < (reported_rank if other == report else true_rank) for rank, other in enumerate(others)]
    for comes_first in (ascending, exact):
        earlier = [other for other, first in zip(others, comes_first, strict=True) if first]
        later = [other for other, first in zip(others, comes_first, strict=True) if not first]
        yield Candidate((*earlier, position, *later), (*earlier, report, *later), point=point)


def _by_agent(encoding: Encoding) -> Iterator[Candidate]:
    """Yields profitable lies, with a variable for every agent and one query for each possible liar."""
    setting = encoding.symbolic_setting
    reports, report = [agent_report(agent) for agent in setting.agents], terms.real("_report")
    for agent, position in enumerate(reports):
        others = reports[:agent] + reports[agent + 1 :]

        def profile(value: Term, sequence: str, agent: int = agent) -> AgentProfile:
            ranks = None if encoding.direct else with_one_more(OTHERS, value)
            return AgentProfile(setting, [*reports[:agent], value, *reports[agent + 1 :]], sequence, ranks)

        truth, lie = profile(position, "truth"), profile(report, "lie")
        gains = [encoding.loss(lie.agents()[agent], position) < encoding.loss(truth.agents()[agent])]
        # The entries just beyond the ends of the sorted others stand for infinities.
        ends = terms.read(OTHERS, -1), terms.read(OTHERS, len(others))
        given = [(ends[0] <= value) & (value <= ends[1]) for value in (position, report)]
        instance = truth.as_true_instance(gains)
        given += [*order_statistics_of(OTHERS, others, [*gains, *instance]), *instance, *lie.definitions(gains)]
        if point := setting.solve(PURPOSE, [*gains, *given]):
            yield Candidate(truth.at(point), lie.at(point), point=point)


TRUTHFUL = Truthful()
