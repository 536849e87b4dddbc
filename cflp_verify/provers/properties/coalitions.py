"""No coalition gains by misreporting together. One query covers coalitions of every size."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice

from ...encoding.profiles import AgentProfile, AnyTieAgent, SortedProfile, SymbolicAgent, SymbolicProfile
from ...encoding.service import Encoding
from ...model.errors import Undecided
from ...model.finding import Witness
from ...model.numbers import Profile
from ...solver.z3_solver import recording
from ...symbolic import terms
from ...symbolic.counting import at_most
from ...symbolic.profile import REPORTS
from ...symbolic.terms import Formula, Term
from ...symbolic.valuation import Valuation
from ..problem import FixedSizeProblem
from .base import Candidate, Property
from .manipulation import replay_manipulation, single_misreports, tempting_reports
from .truthfulness import Truthful

PURPOSE = "a coalition gains by misreporting"
_EFFORT = 20_000_000


class GroupStrategyproof(Property):
    leaves_the_instances = True

    def __init__(self, strong: bool) -> None:
        self.strong = strong
        self.name = "strong-gsp" if strong else "weak-gsp"

    def replay(self, problem: FixedSizeProblem, candidate: Candidate) -> Witness | None:
        return replay_manipulation(problem, candidate, all_must_gain=not self.strong)

    def probes(self, problem: FixedSizeProblem, profile: Profile) -> Iterator[Candidate]:
        yield from single_misreports(problem, profile)
        reports = tempting_reports(problem, profile)
        for turn, (i, j) in enumerate(islice(combinations(range(len(profile)), 2), 15)):
            for index, report in enumerate(reports):
                reported = list(profile)
                reported[i], reported[j] = report, reports[(index + index % 2 * turn) % len(reports)]
                yield Candidate(profile, tuple(reported))

    def search(self, encoding: Encoding) -> Iterator[Candidate]:
        if encoding.by_rank and not self._representatives_can_gain(encoding):
            return
        yield from Truthful().search(encoding)
        setting, truth = encoding.symbolic_setting, encoding.profile()
        reports = [terms.real(f"_report{agent}") for agent in setting.agents]
        # A sorted profile forgets the agents' names, so the order among equal reports is the solver's to choose.
        order = [terms.real(f"_order{agent}") for agent in setting.agents] if encoding.by_rank else None
        lie = AgentProfile(setting, reports, "lie", tie_order=order)
        given = _one_agent_order(truth, order) if order else []

        def candidate(point: Valuation) -> Candidate:
            agents = sorted(setting.agents, key=lambda agent: point.number(order[agent]) if order else agent)
            rows = truth.at(point), lie.at(point)
            return Candidate(tuple(rows[0][i] for i in agents), tuple(rows[1][i] for i in agents), point=point)

        if encoding.by_rank:
            loose = [AnyTieAgent(lie, report, f"_agent{agent}") for agent, report in enumerate(reports)]
            formulas, _ = self._manipulation(encoding, truth.seats(), loose, setting.agents)
            if setting.solve(PURPOSE, formulas) is None:
                return
        formulas, members = self._manipulation(encoding, truth.seats(), lie.seats(), setting.agents)
        if point := setting.solve(PURPOSE, [*given, *formulas]):

            def of_size(size: int) -> Valuation | None:
                return setting.solve(PURPOSE, [*given, *formulas, at_most(size, members)], _EFFORT)

            yield candidate(_smallest(point, members, of_size))

    def _representatives_can_gain(self, encoding: Encoding) -> bool:
        """A test whose size does not depend on n. If it fails, no coalition gains.

        By pigeonhole, for each rank t some agent stands at or above the true rank t and reports at or below the
        reported rank t, and another does the opposite. Only these agents and one who gains are written down.
        """
        setting = encoding.symbolic_setting
        truth, lie = SortedProfile(setting), SortedProfile(setting, lambda rank: terms.read("lie", rank))
        ranks = terms.ranks_read(REPORTS, encoding.program.nodes)
        agents = range(2 * len(ranks) + 1)
        honest = [AnyTieAgent(truth, terms.real(f"_position{i}"), f"_honest{i}") for i in agents]
        lying = [AnyTieAgent(lie, terms.real(f"_report{i}"), f"_lying{i}") for i in agents]
        formulas, _ = self._manipulation(encoding, honest, lying, gainers=agents[-1:])
        for seat in (*honest, *lying):
            formulas.append(
                (seat.profile.rank(terms.term(0)) <= seat.report) & (seat.report <= seat.profile.rank(setting.n - 1))
            )
        for index, rank in enumerate(ranks):
            down, up = 2 * index, 2 * index + 1
            lowers = (honest[down].report >= truth.rank(rank)) & (lying[down].report <= lie.rank(rank))
            raises = (honest[up].report <= truth.rank(rank)) & (lying[up].report >= lie.rank(rank))
            formulas.append(setting.is_rank(rank).implies(lowers & raises))
        try:
            return setting.solve(PURPOSE, formulas, _EFFORT) is not None
        except Undecided:
            return True

    def _manipulation(
        self, encoding: Encoding, honest_seats: Sequence[SymbolicAgent], lying: Sequence[SymbolicAgent], gainers: range
    ) -> tuple[list[Formula], list[Formula]]:
        """The formulas, and for each agent whether it is a member."""
        members, gains, formulas = [], [], []
        for agent, (honest, seat) in enumerate(zip(honest_seats, lying, strict=True)):
            member = terms.flag(f"_member{agent}")
            before, after = encoding.loss(honest), encoding.loss(seat, honest.report)
            formulas.append(member | seat.report.equals(honest.report))
            formulas.append(member.implies(after <= before if self.strong else after < before))
            members.append(member)
            gains.append(member & (after < before))
        formulas.append(terms.any_of(gains[agent] for agent in gainers))
        truth, lie = honest_seats[0].profile, lying[0].profile
        return [*formulas, *truth.as_true_instance(formulas), *lie.definitions(formulas)], members


def _one_agent_order(truth: SymbolicProfile, order: Sequence[Term]) -> list[Formula]:
    positions = [seat.report for seat in truth.seats()]
    facts = [~a.equals(b) for a, b in combinations(order, 2)]
    return facts + [(positions[i] < positions[i + 1]) | (order[i] < order[i + 1]) for i in range(len(order) - 1)]


def _smallest(point: Valuation, members: Sequence[Formula], of_size: Callable[[int], Valuation | None]) -> Valuation:
    with recording(None):
        for size in range(2, sum(map(point.holds, members))):
            with suppress(Undecided):
                if smaller := of_size(size):
                    return smaller
    return point


WEAK_GSP, STRONG_GSP = GroupStrategyproof(strong=False), GroupStrategyproof(strong=True)
