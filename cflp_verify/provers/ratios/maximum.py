"""Builds the scenarios for the max cost, as in lemmas "Contiguous rivals" and "Worst-off agent".

Only the ends of the rival's groups and the worst-off agent need variables, so a query does not grow with n.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from ...encoding.profiles import SortedProfile
from ...encoding.service import Encoding, expected
from ...encoding.symbolic_setting import SymbolicSetting, distinct_orders
from ...symbolic import terms
from ...symbolic.profile import sorted_report
from ...symbolic.program import Leaf
from ...symbolic.terms import Formula, Term
from .scenario import Scenario


def max_scenarios(encoding: Encoding) -> Iterator[Scenario]:
    """Yields a scenario for each order of the rival's capacities and each candidate for the worst-off agent."""
    setting = encoding.symbolic_setting
    profile, radius = SortedProfile(setting), terms.real("_radius")
    candidates = _largest_cost_candidates(encoding, profile)
    for capacities in distinct_orders(setting.capacities):
        cuts, fits = rival_cuts(setting, capacities)
        covers = _groups_within_radius(setting, cuts, radius)
        for exists, cost in candidates:
            constraints = [*exists, *fits, *covers, radius >= 0, *profile.as_true_instance([])]
            yield Scenario(constraints, cost, radius, profile.at)


def rival_cuts(setting: SymbolicSetting, capacities: Sequence[Term]) -> tuple[list[Term], list[Formula]]:
    """Returns the ranks that separate a contiguous rival's groups, and the conditions under which the groups fit.

    The capacities are listed from left to right. A group may be empty.
    """
    if terms.total(capacities) is setting.n:  # with no spare room, every facility is full
        return list(accumulate(capacities, initial=terms.term(0))), []
    cuts = [terms.term(0), *(terms.integer(f"_cut{j}") for j in range(1, len(capacities))), setting.n]
    groups = zip(pairwise(cuts), capacities, strict=True)
    return cuts, [(start <= end) & (end - start <= capacity) for (start, end), capacity in groups]


def _largest_cost_candidates(encoding: Encoding, profile: SortedProfile) -> list[tuple[list[Formula], Term]]:
    """Returns costs, each with its conditions, of which none exceeds the max cost and one can always equal it."""
    setting, program = encoding.symbolic_setting, encoding.program
    if len(setting.capacities) == 1:
        ends = [profile.agent_at(terms.term(0)), profile.agent_at(setting.n - 1)]
        cost = encoding.expectation(profile, lambda draw: terms.maximum(encoding.distance(draw, end) for end in ends))
        return [([], cost)]
    # In a lottery, each outcome has its own worst-off agent.
    ranks = [terms.integer(f"_worst{index}") for index in range(max(len(leaf.draws) for leaf in program.leaves))]
    in_blocks = program.assignment_rule == "blocks" and all(draw.assignment is None for draw in program.draws)
    if len(ranks) == 1 and in_blocks:
        return [([setting.is_rank(rank)], encoding.loss(profile.agent_at(rank))) for rank in _ends_of_blocks(setting)]

    def of_leaf(leaf: Leaf) -> Term:
        pairs = zip(leaf.draws, ranks, strict=False)
        return expected(profile, ((draw, encoding.distance(draw, profile.agent_at(rank))) for draw, rank in pairs))

    return [([setting.is_rank(rank) for rank in ranks], program.fold(profile.bind, of_leaf))]


def _ends_of_blocks(setting: SymbolicSetting) -> list[Term]:
    """Returns the first and last rank of each block. With spare room, the last block in use ends at rank n − 1."""
    ranks: list[Term] = []
    for start, end in pairwise([terms.term(0), *setting.block_ends]):
        ranks += [start, end - 1]
    return list(dict.fromkeys([*ranks, setting.n - 1]))


def _groups_within_radius(setting: SymbolicSetting, cuts: Sequence[Term], radius: Term) -> list[Formula]:
    """Returns for each group the condition that a facility can stand within the radius of both its ends."""
    conditions = []
    for start, end in pairwise(cuts):
        first, last, is_empty = sorted_report(start), sorted_report(end - 1), start >= end
        if setting.sites:
            on_a_site = [(site - first <= radius) & (last - site <= radius) for site in setting.sites]
            conditions.append(terms.any_of([is_empty, *on_a_site]))
        else:
            conditions.append(last - first <= 2 * radius)  # true of an empty group, where last ≤ first
    return conditions
