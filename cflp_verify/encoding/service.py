"""Says in formulas where an agent is served, what it pays, and when an outcome is infeasible."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import groupby, pairwise

from ..model.errors import Undecided
from ..model.outcome import Draw
from ..scoring.formulas import GameTerms
from ..symbolic import terms
from ..symbolic.profile import agents_named
from ..symbolic.program import Leaf, Program
from ..symbolic.sorting import order_statistics, sorted_by
from ..symbolic.terms import Formula, Term
from .profiles import AgentByIndex, AgentProfile, SortedProfile, SymbolicAgent, SymbolicProfile
from .rival import nearest
from .symbolic_setting import SymbolicSetting, distinct_orders

HALF = Fraction(1, 2)


@dataclass(frozen=True)
class Encoding:
    """A traced mechanism with its setting and game, from which the provers build their formulas."""

    program: Program
    symbolic_setting: SymbolicSetting
    game: GameTerms
    direct: bool = False  # use no reduction, but one variable for every agent
    ascending: bool = False  # the locations are known to ascend with their index

    @property
    def frame(self) -> SymbolicSetting:
        """The earlier name of `symbolic_setting`, which properties written by users may read."""
        return self.symbolic_setting

    @property
    def by_rank(self) -> bool:
        """Whether queries may be written over the sorted reports alone."""
        return self.program.reads_only_ranks and not (self.direct or agents_named([self.symbolic_setting.given]))

    @property
    def rival_is_free(self) -> bool:
        """Whether agents choose their own facility, so that an outcome to compare with may not assign them either."""
        choosing = {self.program.assignment_rule == "free" and draw.assignment is None for draw in self.program.draws}
        if len(choosing) > 1:
            raise Undecided("it assigns agents on some profiles only, so it is open whether the optimum may")
        return choosing == {True}

    @property
    def is_hard(self) -> bool:
        """Whether queries about this mechanism may well take long."""
        by_agent = not self.program.reads_only_ranks and len(self.symbolic_setting.agents) > 5
        return by_agent or self.program.is_nonlinear or len(self.program.nodes) > 5_000

    def profile(self) -> SymbolicProfile:
        """Returns the symbolic profile that suits the program: sorted if possible, and otherwise by agent."""
        return SortedProfile(self.symbolic_setting) if self.by_rank else AgentProfile(self.symbolic_setting)

    def by_distance(self, draw: Draw[Term]) -> bool:
        """Returns whether the assignment rule itself sends each truthful agent to a nearest facility."""
        return draw.assignment is None and self.program.assignment_rule != "blocks"

    @property
    def always_by_distance(self) -> bool:
        return all(map(self.by_distance, self.program.draws))

    def runs(self, draw: Draw[Term]) -> list[tuple[Term, int]]:
        """Returns an assignment by rank, as pairs: the rank just after a run of agents, and their facility."""
        if draw.assignment is None:
            return [(end, facility) for facility, end in enumerate(self.symbolic_setting.block_ends)]
        runs, end = [], 0
        for facility, agents in groupby(draw.assignment):
            end += len(list(agents))
            runs.append((terms.term(end), facility))
        return runs

    def run_ends(self) -> list[Term]:
        """Returns the ranks at which an assignment by rank can change."""
        draws = [draw for draw in self.program.draws if not self.by_distance(draw)]
        return list(dict.fromkeys(end for draw in draws for end, _ in self.runs(draw)))

    def expectation(self, profile: SymbolicProfile, of_draw: Callable[[Draw[Term]], Term]) -> Term:
        """Returns the expected value of `of_draw` over the mechanism's lottery, on whichever path is taken."""
        return self.program.fold(
            profile.bind, lambda leaf: expected(profile, ((draw, of_draw(draw)) for draw in leaf.draws))
        )

    def loss(self, agent: SymbolicAgent, position: Term | None = None) -> Term:
        """Returns the agent's expected cost, or its expected utility negated, so that less is always better.

        For an agent that misreports, pass its true `position`.
        """
        return self.expectation(agent.profile, lambda draw: self.value(draw, agent, position)) * self.game.game.sign

    def value(self, draw: Draw[Term], agent: SymbolicAgent, position: Term | None = None) -> Term:
        """Returns the agent's cost or utility in one outcome."""
        if self.game.is_distance:
            return self.distance(draw, agent, position)
        true = agent.report if position is None else position
        locations = list(map(agent.profile.bind, draw.locations))
        if self.by_distance(draw) and self.program.assignment_rule == "free":
            return self.game.value(true, partial(nearest, true, locations), locations)
        return self.game.value(true, partial(self.served_at, draw, agent), locations)

    def distance(self, draw: Draw[Term], agent: SymbolicAgent, position: Term | None = None) -> Term:
        """Returns the distance from the agent's true position to the facility that serves it in one outcome."""
        true = agent.report if position is None else position
        # Whichever way a tie is broken, an agent that goes to a nearest facility pays the least distance.
        if self.by_distance(draw) and (position is None or self.program.assignment_rule == "free"):
            return terms.minimum(abs(true - agent.profile.bind(location)) for location in draw.locations)
        return abs(true - self.served_at(draw, agent))

    def served_at(self, draw: Draw[Term], agent: SymbolicAgent) -> Term:
        """Returns where the agent is served in one outcome. The term is right only if that outcome is feasible."""
        locations = [agent.profile.bind(location) for location in draw.locations]
        if self.by_distance(draw):
            layouts = self._layouts(locations)
            return _first([(holds, _nearest_with_room(agent, sites, sizes)) for holds, sites, sizes in layouts])
        if draw.assignment is not None and not self.program.indexed_by_rank:
            assert isinstance(agent, AgentByIndex)
            return locations[draw.assignment[agent.agent]]
        return _first([(agent.among_first(end), locations[facility]) for end, facility in self.runs(draw)])

    def descends(self) -> Formula:
        """Returns the formula that some facility stands to the right of the one with the next index."""

        def of_leaf(leaf: Leaf) -> Formula:
            return terms.any_of(
                (draw.probability > 0) & (left > right)
                for draw in leaf.draws
                for left, right in pairwise(draw.locations)
            )

        return self.program.fold(lambda condition: condition, of_leaf)

    def infeasible(self, profile: SymbolicProfile) -> Formula:
        """Returns a formula that can be met exactly when the function fails, overfills or builds off the sites.

        It may have a free variable of its own, so never negate it.
        """

        def of_leaf(leaf: Leaf) -> Formula:
            if leaf.failure:
                return terms.TRUE
            return terms.any_of(
                profile.bind(draw.probability > 0) & (self._overfull(draw, profile) | self._off_site(draw, profile))
                for draw in leaf.draws
            )

        return self.program.fold(profile.bind, of_leaf, skip_failures=False)

    def _off_site(self, draw: Draw[Term], profile: SymbolicProfile) -> Formula:
        if not self.symbolic_setting.sites:
            return terms.FALSE
        return ~terms.all_of(self.symbolic_setting.on_a_site(profile.bind(location)) for location in draw.locations)

    def _overfull(self, draw: Draw[Term], profile: SymbolicProfile) -> Formula:
        if draw.assignment is not None:
            capacities = self.symbolic_setting.capacities
            return terms.any_of(capacities[facility] < load for facility, load in Counter(draw.assignment).items())
        if self.program.assignment_rule != "nearest":
            return terms.FALSE
        layouts = self._layouts([profile.bind(location) for location in draw.locations])
        return terms.any_of(holds & _crowded(profile, sites, sizes) for holds, sites, sizes in layouts)

    def _layouts(self, locations: list[Term]) -> Iterator[tuple[Formula, list[Term], Sequence[Term]]]:
        """Yields the sorted locations with each order that the capacities may then have, and when they have it."""
        capacities = self.symbolic_setting.capacities
        if self.ascending:
            yield terms.TRUE, locations, capacities
            return
        sites = list(map(order_statistics(locations), range(len(locations))))
        actual = sorted_by(locations, capacities)
        for order in distinct_orders(capacities):
            yield terms.all_of(a.equals(b) for a, b in zip(actual, order, strict=True)), sites, order


def expected(profile: SymbolicProfile, values: Iterable[tuple[Draw[Term], Term]]) -> Term:
    """Returns the sum of the values, each weighted by the probability of its outcome."""
    return terms.total(profile.bind(draw.probability) * value for draw, value in values)


def _first(options: Sequence[tuple[Formula, Term]]) -> Term:
    """Returns the value of the first option whose condition holds. The last option needs none."""
    result = options[-1][1]
    for condition, value in reversed(options[:-1]):
        result = terms.ite(condition, value, result)
    return result


def _nearest_with_room(agent: SymbolicAgent, sites: Sequence[Term], capacities: Sequence[Term]) -> Term:
    """Returns where the nearest rule serves the agent, by lemma "Nearest with capacities".

    Only an agent exactly between two sites has a choice. It goes left, unless some run of facilities that ends there is
    filled by earlier agents who cannot go further left.
    """
    midpoints = [(left + right) * HALF for left, right in pairwise(sites)]
    distinct = [left < right for left, right in pairwise(sites)]
    options = []
    for last, midpoint in enumerate(midpoints):
        room = [agent.among_first(terms.total(capacities[: last + 1]))]
        for cut in range(last):
            run = terms.total(capacities[cut + 1 : last + 1])
            room.append(distinct[cut].implies(agent.among_first_above(run, midpoints[cut])))
        goes_left = (agent.report < midpoint) | ((agent.report <= midpoint) & terms.all_of(room))
        options.append((distinct[last] & goes_left, sites[last]))
    return _first([*options, (terms.TRUE, sites[-1])])


def _crowded(profile: SymbolicProfile, sites: Sequence[Term], capacities: Sequence[Term]) -> Formula:
    """Returns the formula that some run of facilities is the only choice of more agents than it can serve.

    Exactly then does the nearest rule fail, by lemma "Nearest with capacities".
    """
    borders = [None, *((left + right) * HALF for left, right in pairwise(sites)), None]
    distinct = [terms.TRUE, *(left < right for left, right in pairwise(sites)), terms.TRUE]
    return terms.any_of(
        distinct[start]
        & distinct[end]
        & profile.more_than(terms.total(capacities[start:end]), borders[start], borders[end])
        for end in range(len(borders))
        for start in range(end)
    )
