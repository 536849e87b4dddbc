"""Max cost against contiguous rivals. Only the ends of the rival's groups and the worst-off agent need variables."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from ...encoding.profiles import SortedProfile
from ...encoding.service import Encoding, expected
from ...encoding.symbolic_setting import SymbolicSetting, distinct_orders
from ...model.outcome import Draw
from ...symbolic import terms
from ...symbolic.profile import sorted_report
from ...symbolic.program import Leaf
from ...symbolic.terms import Formula, Term
from .scenario import Scenario


def rival_cuts(setting: SymbolicSetting, capacities: Sequence[Term]) -> tuple[list[Term], list[Formula]]:
    """The ranks that separate a rival's groups, which may be empty, given the capacities from left to right."""
    if terms.total(capacities) is setting.n:
        return list(accumulate(capacities, initial=terms.term(0))), []
    cuts = [terms.term(0), *(terms.integer(f"_cut{j}") for j in range(1, len(capacities))), setting.n]
    groups = zip(pairwise(cuts), capacities, strict=True)
    return cuts, [(start <= end) & (end - start <= capacity) for (start, end), capacity in groups]


def _worst_agents(encoding: Encoding, profile: SortedProfile) -> list[tuple[list[Formula], Term]]:
    """Costs that between them reach the largest, each with its conditions."""
    setting, leaves = encoding.symbolic_setting, encoding.program.leaves
    if len(setting.capacities) == 1:
        ends = [profile.seat(terms.term(0)), profile.seat(setting.n - 1)]
        return [([], encoding.expectation(profile, lambda d: terms.maximum(encoding.distance(d, s) for s in ends)))]
    # In a lottery, each outcome has its own worst-off agent.
    places = [terms.integer(f"_worst{index}") for index in range(max(len(leaf.draws) for leaf in leaves))]

    def distance(draw: Draw[Term], place: Term) -> Term:
        return encoding.distance(draw, profile.seat(place))

    def of_leaf(leaf: Leaf) -> Term:
        return expected(profile, ((d, distance(d, place)) for d, place in zip(leaf.draws, places, strict=False)))

    if (
        len(places) == 1
        and all(d.assignment is None for d in encoding.program.draws)
        and encoding.program.assignment_rule == "blocks"
    ):
        # Within a block, one of the two outermost agents is furthest from its facility.
        blocks = pairwise([terms.term(0), *setting.block_ends])
        outermost = dict.fromkeys([*(rank for start, end in blocks for rank in (start, end - 1)), setting.n - 1])
        return [([setting.is_rank(rank)], encoding.loss(profile.seat(rank))) for rank in outermost]
    return [([setting.is_rank(place) for place in places], encoding.program.fold(profile.bind, of_leaf))]


def max_scenarios(encoding: Encoding) -> Iterator[Scenario]:
    profile, radius = SortedProfile(encoding.symbolic_setting), terms.real("_radius")
    worst = _worst_agents(encoding, profile)
    for capacities in distinct_orders(encoding.symbolic_setting.capacities):
        cuts, fits = rival_cuts(encoding.symbolic_setting, capacities)
        covers = _covers(encoding.symbolic_setting, cuts, radius)
        for exists, cost in worst:
            yield Scenario(
                [*exists, *fits, *covers, radius >= 0, *profile.as_true_instance([])], cost, radius, profile.at
            )


def _covers(setting: SymbolicSetting, cuts: Sequence[Term], radius: Term) -> list[Formula]:
    """That some facility is within the radius of both ends of each group."""
    groups = [(sorted_report(start), sorted_report(end - 1), start >= end) for start, end in pairwise(cuts)]
    if not setting.sites:
        return [last - first <= 2 * radius for first, last, _ in groups]
    return [
        terms.any_of([empty, *((site - first <= radius) & (last - site <= radius) for site in setting.sites)])
        for first, last, empty in groups
    ]
