"""Where an agent is served and what it pays, and when an outcome is infeasible."""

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
    """A program in a frame and a game. With `direct`, provers use no reduction: one variable for every agent."""

    program: Program
    symbolic_setting: SymbolicSetting
    game: GameTerms
    direct: bool = False
    ascending: bool = False  # the locations are known to ascend with their index

    @property
    def frame(self) -> SymbolicSetting:
        """The earlier name of `symbolic_setting`, which properties written by users may read."""
        return self.symbolic_setting

    @property
    def by_rank(self) -> bool:
        return self.program.reads_only_ranks and not (self.direct or agents_named([self.symbolic_setting.given]))

    @property
    def rival_is_free(self) -> bool:
        """Where agents use the facility nearest their true position, a rival outcome may not assign them either."""
        choosing = {self.program.assignment_rule == "free" and draw.assignment is None for draw in self.program.draws}
        if len(choosing) > 1:
            raise Undecided("it assigns agents on some profiles only, so it is open whether the optimum may")
        return choosing == {True}

    @property
    def is_hard(self) -> bool:
        """Whether queries about it may well take long."""
        by_agent = not self.program.reads_only_ranks and len(self.symbolic_setting.agents) > 5
        return by_agent or self.program.is_nonlinear or len(self.program.nodes) > 5_000

    def profile(self) -> SymbolicProfile:
        return SortedProfile(self.symbolic_setting) if self.by_rank else AgentProfile(self.symbolic_setting)

    def by_distance(self, draw: Draw[Term]) -> bool:
        """Whether a truthful agent is served by a nearest facility, by the rule itself."""
        return draw.assignment is None and self.program.assignment_rule != "blocks"

    @property
    def always_by_distance(self) -> bool:
        return all(map(self.by_distance, self.program.draws))

    def runs(self, draw: Draw[Term]) -> list[tuple[Term, int]]:
        """An assignment by rank, as pairs of the rank at which a run of agents ends and their facility."""
        if draw.assignment is None:
            return [(end, facility) for facility, end in enumerate(self.symbolic_setting.block_ends)]
        ranked = groupby(enumerate(draw.assignment), key=lambda entry: entry[1])
        return [(terms.term(list(run)[-1][0] + 1), facility) for facility, run in ranked]

    def run_ends(self) -> list[Term]:
        """The ranks at which an assignment by rank can change."""
        draws = [draw for draw in self.program.draws if not self.by_distance(draw)]
        return list(dict.fromkeys(end for draw in draws for end, _ in self.runs(draw)))

    def expectation(self, profile: SymbolicProfile, of_draw: Callable[[Draw[Term]], Term]) -> Term:
        return self.program.fold(
            profile.bind, lambda leaf: expected(profile, ((draw, of_draw(draw)) for draw in leaf.draws))
        )

    def loss(self, seat: SymbolicAgent, position: Term | None = None) -> Term:
        """The expected cost, or utility negated, of the agent in `seat`. If it misreports, it stands at `position`."""
        return self.expectation(seat.profile, lambda draw: self.value(draw, seat, position)) * self.game.game.sign

    def value(self, draw: Draw[Term], seat: SymbolicAgent, position: Term | None = None) -> Term:
        if self.game.is_distance:
            return self.distance(draw, seat, position)
        true, locations = seat.report if position is None else position, list(map(seat.profile.bind, draw.locations))
        chooses = self.by_distance(draw) and self.program.assignment_rule == "free"
        return self.game.value(
            true, partial(nearest, true, locations) if chooses else partial(self.served_at, draw, seat), locations
        )

    def distance(self, draw: Draw[Term], seat: SymbolicAgent, position: Term | None = None) -> Term:
        true = seat.report if position is None else position
        if self.by_distance(draw) and (position is None or self.program.assignment_rule == "free"):
            return terms.minimum(abs(true - seat.profile.bind(location)) for location in draw.locations)
        return abs(true - self.served_at(draw, seat))

    def served_at(self, draw: Draw[Term], seat: SymbolicAgent) -> Term:
        """Valid where the outcome is feasible."""
        locations = [seat.profile.bind(location) for location in draw.locations]
        if self.by_distance(draw):
            layouts = self._layouts(locations)
            return _first([(holds, _nearest_with_room(seat, sites, sizes)) for holds, sites, sizes in layouts])
        if draw.assignment is not None and not self.program.indexed_by_rank:
            assert isinstance(seat, AgentByIndex)
            return locations[draw.assignment[seat.agent]]
        return _first([(seat.among_first(end), locations[facility]) for end, facility in self.runs(draw)])

    def descends(self) -> Formula:
        def of_leaf(leaf: Leaf) -> Formula:
            return terms.any_of((d.probability > 0) & (a > b) for d in leaf.draws for a, b in pairwise(d.locations))

        return self.program.fold(lambda condition: condition, of_leaf)

    def infeasible(self, profile: SymbolicProfile) -> Formula:
        def off_site(draw: Draw[Term]) -> Formula:
            return ~terms.all_of(
                self.symbolic_setting.on_a_site(profile.bind(y)) for y in draw.locations if self.symbolic_setting.sites
            )

        def of_leaf(leaf: Leaf) -> Formula:
            overfull = (
                profile.bind(draw.probability > 0) & (self._overfull(draw, profile) | off_site(draw))
                for draw in leaf.draws
            )
            return terms.TRUE if leaf.failure else terms.any_of(overfull)

        return self.program.fold(profile.bind, of_leaf, skip_failures=False)

    def _overfull(self, draw: Draw[Term], profile: SymbolicProfile) -> Formula:
        if draw.assignment is not None:
            return terms.any_of(
                self.symbolic_setting.capacities[j] < load for j, load in Counter(draw.assignment).items()
            )
        if self.program.assignment_rule != "nearest":
            return terms.FALSE
        layouts = self._layouts([profile.bind(location) for location in draw.locations])
        return terms.any_of(holds & _crowded(profile, sites, sizes) for holds, sites, sizes in layouts)

    def _layouts(self, locations: list[Term]) -> Iterator[tuple[Formula, list[Term], Sequence[Term]]]:
        """The locations from left to right, with each order that the capacities may then have and when they do."""
        capacities = self.symbolic_setting.capacities
        if self.ascending:
            yield terms.TRUE, locations, capacities
            return
        sites = list(map(order_statistics(locations), range(len(locations))))
        actual = sorted_by(locations, capacities)
        for order in distinct_orders(capacities):
            yield terms.all_of(a.equals(b) for a, b in zip(actual, order, strict=True)), sites, order


def expected(profile: SymbolicProfile, values: Iterable[tuple[Draw[Term], Term]]) -> Term:
    return terms.total(profile.bind(draw.probability) * value for draw, value in values)


def _first(options: Sequence[tuple[Formula, Term]]) -> Term:
    """The value of the first option whose condition holds; the last needs none."""
    result = options[-1][1]
    for condition, value in reversed(options[:-1]):
        result = terms.ite(condition, value, result)
    return result


def _nearest_with_room(seat: SymbolicAgent, sites: Sequence[Term], capacities: Sequence[Term]) -> Term:
    """Only an agent exactly between two sites has a choice. It goes left unless some run of facilities that ends there
    is filled by earlier agents who cannot go further left."""
    midpoints = [(left + right) * HALF for left, right in pairwise(sites)]
    distinct = [left < right for left, right in pairwise(sites)]
    options = []
    for last, midpoint in enumerate(midpoints):
        room = [seat.among_first(terms.total(capacities[: last + 1]))]
        for cut in range(last):
            run = terms.total(capacities[cut + 1 : last + 1])
            room.append(distinct[cut].implies(seat.among_first_above(run, midpoints[cut])))
        goes_left = (seat.report < midpoint) | ((seat.report <= midpoint) & terms.all_of(room))
        options.append((distinct[last] & goes_left, sites[last]))
    return _first([*options, (terms.TRUE, sites[-1])])


def _crowded(profile: SymbolicProfile, sites: Sequence[Term], capacities: Sequence[Term]) -> Formula:
    """Hall's condition fails: some run of facilities is the only choice of more agents than it can serve."""
    borders = [None, *((left + right) * HALF for left, right in pairwise(sites)), None]
    distinct = [terms.TRUE, *(left < right for left, right in pairwise(sites)), terms.TRUE]
    return terms.any_of(
        distinct[start]
        & distinct[end]
        & profile.more_than(terms.total(capacities[start:end]), borders[start], borders[end])
        for end in range(len(borders))
        for start in range(end)
    )
