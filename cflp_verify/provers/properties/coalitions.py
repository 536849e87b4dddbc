"""Decides group strategyproofness (GSP). One query covers coalitions of every size."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice

from ...encoding.profiles import AgentProfile, AnyTieAgent, SortedProfile, SymbolicAgent, SymbolicProfile
from ...encoding.service import Encoding
from ...model.errors import Undecided
from ...model.finding import Witness
from ...model.numbers import Profile
from ...solver.evidence import recording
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
_EFFORT = 20_000_000  # the solver's resource limit, for queries whose answer can be done without


class GroupStrategyproof(Property):
    """The property that no coalition gains by misreporting together.

    In the weak form, a coalition gains if every member does. In the strong form, it gains if one member does and none
    loses.
    """

    runs_on_misreports = True

    def __init__(self, strong: bool) -> None:
        self.strong = strong
        self.name = "strong-gsp" if strong else "weak-gsp"

    def replay(self, problem: FixedSizeProblem, candidate: Candidate) -> Witness | None:
        return replay_manipulation(problem, candidate, all_must_gain=not self.strong)

    def probes(self, problem: FixedSizeProblem, profile: Profile) -> Iterator[Candidate]:
        """Yields lone misreports, and then misreports by pairs of agents, who report alike in every other one."""
        yield from single_misreports(problem, profile)
        reports = tempting_reports(problem, profile)
        for turn, (i, j) in enumerate(islice(combinations(range(len(profile)), 2), 15)):
            for index, report in enumerate(reports):
                reported = list(profile)
                offset = turn if index % 2 else 0
                reported[i], reported[j] = report, reports[(index + offset) % len(reports)]
                yield Candidate(profile, tuple(reported))

    def search(self, encoding: Encoding) -> Iterator[Candidate]:
        if encoding.by_rank and not self._representatives_can_gain(encoding):
            return
        yield from Truthful().search(encoding)  # a lone liar makes the smallest witness
        yield from self._with_every_agent(encoding)

    def _with_every_agent(self, encoding: Encoding) -> Iterator[Candidate]:
        """Yields a coalition that gains, if there is one. See lemma "Coalitions in one query"."""
        setting, truth = encoding.symbolic_setting, encoding.profile()
        reports = [terms.real(f"_report{agent}") for agent in setting.agents]
        # A sorted profile forgets the agents' names, so the order among equal reports is the solver's to choose.
        order = [terms.real(f"_order{agent}") for agent in setting.agents] if encoding.by_rank else None
        lie = AgentProfile(setting, reports, "lie", tie_order=order)
        given = _one_agent_order(truth, order) if order else []
        if encoding.by_rank:  # first a quicker query that is sufficient only, by lemma "Open ties"
            any_ties = [AnyTieAgent(lie, report, f"_agent{agent}") for agent, report in enumerate(reports)]
            formulas, _ = self._manipulation(encoding, truth.agents(), any_ties, setting.agents)
            if setting.solve(PURPOSE, formulas) is None:
                return
        formulas, members = self._manipulation(encoding, truth.agents(), lie.agents(), setting.agents)

        def of_size(size: int) -> Valuation | None:
            return setting.solve(PURPOSE, [*given, *formulas, at_most(size, members)], _EFFORT)

        if point := setting.solve(PURPOSE, [*given, *formulas]):
            yield _candidate(_smallest(point, members, of_size), truth, lie, order)

    def _representatives_can_gain(self, encoding: Encoding) -> bool:
        """Returns False only if no coalition gains, from a query whose size does not depend on n.

        For each rank t, some agent stands at or above the true rank t and reports at or below the reported rank t, and
        some agent does the opposite. Only these agents and one who gains are written down. See lemma "Representatives".
        """
        setting = encoding.symbolic_setting
        truth, lie = SortedProfile(setting), SortedProfile(setting, lambda rank: terms.read("lie", rank))
        ranks = terms.ranks_read(REPORTS, encoding.program.nodes)
        indices = range(2 * len(ranks) + 1)  # two agents for each rank, and last the one who gains
        honest = [AnyTieAgent(truth, terms.real(f"_position{i}"), f"_honest{i}") for i in indices]
        lying = [AnyTieAgent(lie, terms.real(f"_report{i}"), f"_lying{i}") for i in indices]
        formulas, _ = self._manipulation(encoding, honest, lying, gainers=indices[-1:])
        for agent in (*honest, *lying):
            lowest, highest = agent.profile.rank(terms.term(0)), agent.profile.rank(setting.n - 1)
            formulas.append((lowest <= agent.report) & (agent.report <= highest))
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
        self, encoding: Encoding, honest: Sequence[SymbolicAgent], lying: Sequence[SymbolicAgent], gainers: range
    ) -> tuple[list[Formula], list[Formula]]:
        """Returns the formulas of a successful manipulation, and for each agent the flag that it is a member.

        `honest` and `lying` list the same agents, in the true and in the reported profile. One of `gainers` gains.
        """
        members, gains, formulas = [], [], []
        for agent, (at_truth, at_lie) in enumerate(zip(honest, lying, strict=True)):
            member = terms.flag(f"_member{agent}")
            before, after = encoding.loss(at_truth), encoding.loss(at_lie, at_truth.report)
            formulas.append(member | at_lie.report.equals(at_truth.report))
            formulas.append(member.implies(after <= before if self.strong else after < before))
            members.append(member)
            gains.append(member & (after < before))
        formulas.append(terms.any_of(gains[agent] for agent in gainers))
        truth, lie = honest[0].profile, lying[0].profile
        return [*formulas, *truth.as_true_instance(formulas), *lie.definitions(formulas)], members


def _candidate(point: Valuation, truth: SymbolicProfile, lie: SymbolicProfile, order: list[Term] | None) -> Candidate:
    """Returns the two profiles at the point, with the agents listed in the order that the solver chose."""
    agents = list(truth.symbolic_setting.agents)
    if order:
        agents.sort(key=lambda agent: point.number(order[agent]))
    positions, reports = truth.at(point), lie.at(point)
    return Candidate(tuple(positions[i] for i in agents), tuple(reports[i] for i in agents), point=point)


def _one_agent_order(truth: SymbolicProfile, order: Sequence[Term]) -> list[Formula]:
    """Returns formulas that make `order` a strict order of the agents, which breaks the true ties by rank."""
    positions = [agent.report for agent in truth.agents()]
    facts = [~a.equals(b) for a, b in combinations(order, 2)]
    return facts + [(positions[i] < positions[i + 1]) | (order[i] < order[i + 1]) for i in range(len(order) - 1)]


def _smallest(point: Valuation, members: Sequence[Formula], of_size: Callable[[int], Valuation | None]) -> Valuation:
    """Returns a point with as small a coalition as the solver finds with limited effort."""
    with recording(None):
        for size in range(2, sum(map(point.holds, members))):
            with suppress(Undecided):
                if smaller := of_size(size):
                    return smaller
    return point


WEAK_GSP, STRONG_GSP = GroupStrategyproof(strong=False), GroupStrategyproof(strong=True)
