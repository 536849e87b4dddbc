"""Proves that some profile attains a ratio's formula at every size, as in lemma "Attainment for all sizes".

A worst case at one size is generalised to a family of profiles. That step is a guess; `_where_it_attains` checks it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, combinations, groupby, pairwise

from ...encoding.profiles import AgentAtRank, SortedProfile
from ...encoding.service import Encoding
from ...model.errors import Undecided
from ...model.finding import Witness
from ...model.numbers import Profile
from ...model.optimum import Total, group_sizes
from ...sizes import algebra
from ...sizes.quotient import Quotient
from ...sizes.region import Region, Sizes, show_sizes
from ...solver.evidence import recording
from ...symbolic import terms
from ...symbolic.display import show
from ...symbolic.paths import decide
from ...symbolic.profile import REPORTS
from ...symbolic.substitution import Substitution
from ...symbolic.terms import Formula, Term
from ...symbolic.valuation import Valuation
from ..ranks import ascending_ranks
from ..ratios.general import combine
from ..ratios.ratio_one import best_effort
from ..ratios.social import ranks_that_matter
from .single_sizes import DecideAt

_ROUNDS = 24
_APART = 5  # the distance between reference ranks at which one is no longer mistaken for another


@dataclass(frozen=True)
class StepFunction:
    """A number for each rank: `values[j]` for the ranks from `edges[j]` up to, but not including, `edges[j + 1]`."""

    edges: list[Term]
    values: list[Fraction]

    def at(self, rank: Term) -> Term:
        for value, end in zip(self.values, self.edges[1:], strict=True):
            if decide(rank < end):
                return terms.term(value)
        return terms.term(self.values[-1])

    @property
    def sizes(self) -> list[Term]:
        return [end - start for start, end in pairwise(self.edges)]


@dataclass(frozen=True)
class WorstCaseFamily:
    """A profile and a rival outcome for each size, made of groups whose sizes are terms in the symbolic sizes."""

    positions: StepFunction  # where each agent stands
    rival: StepFunction  # where the rival serves it
    capacities: list[Term]  # of the rival's facilities, from left to right
    values: Profile  # of the parameters

    def __str__(self) -> str:
        groups = zip(self.positions.sizes, self.positions.values, strict=True)
        return ", ".join(f"{show(size)} at {value}" for size, value in groups)


def prove_attained(encoding: Encoding, total: Total, region: Region, bound: Quotient, decide_at: DecideAt) -> list[str]:
    """Proves that the ratio is at least the bound throughout the region, or raises. A bound of 1/0 is infinite.

    Returns, in words, the families that show it where the bound is above 1.
    """
    references, above_one = reference_ranks(encoding), bound.top > bound.bottom
    families: list[tuple[WorstCaseFamily, Formula]] = []
    to_show = region.within(above_one)
    if encoding.game.game.given is None:
        region = region.within(above_one)  # every profile has a ratio of at least 1
    for _ in range(_ROUNDS):
        if region.point() is None:
            return _describe(encoding, families, to_show)
        sizes = sizes_that_separate(region, references)
        finding = decide_at(sizes)
        region = region.within(~region.is_at(sizes))
        if finding.attained and finding.witness:
            family = generalise(encoding, total, finding.witness, RankGuesser(references, Valuation(sizes)))
            covered = _where_it_attains(encoding, total, family, region, bound)
            if region.point([covered, above_one]):
                families.append((family, covered))
            region = region.within(~covered)
    raise Undecided(
        f"the ratio is at most the formula, but no family of worst cases was found for {show_sizes(sizes)} and beyond"
    )


def _describe(encoding: Encoding, families: Sequence[tuple[WorstCaseFamily, Formula]], region: Region) -> list[str]:
    """Returns the families in words, given where each attains the bound. One that serves everywhere stands alone."""
    descriptions = []
    for family, covered in families:
        limit = "at some sizes only"
        with best_effort():
            exists = terms.all_of(size >= 0 for size in family.positions.sizes)
            # The region may be one case of a formula, but a reader tries the family at any size of the setting.
            if region.point([~covered]) is None and encoding.symbolic_setting.entails(exists):
                return [str(family)]
            if smallest := region.within(covered).smallest():
                limit += f", such as {show_sizes(smallest)}"
        descriptions.append(f"{family} ({limit})")
    return descriptions


def reference_ranks(encoding: Encoding) -> list[Term]:
    """Returns the ranks near which one group of a worst case is likely to end and the next to begin."""
    setting = encoding.symbolic_setting
    ends = [*setting.block_ends, *setting.capacities, *(setting.n - capacity for capacity in setting.capacities)]
    half = terms.floor(setting.n * Fraction(1, 2))
    return list(dict.fromkeys([terms.term(0), setting.n, *ends, *ranks_that_matter(encoding), half]))


def sizes_that_separate(region: Region, references: Sequence[Term]) -> Sizes:
    """Returns small sizes at which the reference ranks lie well apart, as far as the region lets them."""
    with recording(None):
        point = region.point()
        for gap in dict.fromkeys(a - b for a, b in combinations(references, 2)):
            apart = (gap >= _APART) | (gap <= -_APART)
            if point and point.holds(apart):
                region = region.within(apart)
            elif other := region.point([apart]):
                region, point = region.within(apart), other
        return region.smallest() or {}


@dataclass(frozen=True)
class RankGuesser:
    """A rule that writes a rank at one size as a term for all sizes: the nearest reference rank plus a constant."""

    references: Sequence[Term]
    sizes: Valuation

    def offset(self, rank: int) -> int:
        return min(abs(rank - self.sizes.whole(reference)) for reference in self.references)

    def symbolic(self, rank: int) -> Term:
        nearest = min(self.references, key=lambda reference: abs(rank - self.sizes.whole(reference)))
        return nearest + (rank - self.sizes.whole(nearest))

    def edges(self, counts: Sequence[int], n: Term) -> list[Term]:
        """Returns the symbolic ranks that separate consecutive groups of these sizes."""
        return [terms.term(0), *map(self.symbolic, accumulate(counts[:-1])), n]


def generalise(encoding: Encoding, total: Total, witness: Witness, guesser: RankGuesser) -> WorstCaseFamily:
    """Returns the family that has the witness's positions and optimal locations, in groups of symbolic size."""
    setting, profile = encoding.symbolic_setting, sorted(witness.profile)
    sites = witness.before.setting.sites if witness.before else ()

    def groups(counts: Sequence[int]) -> list[list[Fraction]]:
        return [profile[start:end] for start, end in pairwise(accumulate(counts, initial=0))]

    def preference(counts: Sequence[int]) -> tuple[Fraction, int]:
        """Ranks rivals by their cost and then by how near their cuts are to reference ranks."""
        cost = total.of(_cost_at(total, group, best_location(total, group, sites)) for group in groups(counts))
        return cost, sum(map(guesser.offset, accumulate(counts)))

    largest_first = sorted(setting.capacities, key=guesser.sizes.whole, reverse=True)
    loads = min(group_sizes(len(profile), list(map(guesser.sizes.whole, largest_first))), key=preference)
    by_load = sorted(range(len(loads)), key=lambda group: -loads[group])
    runs = {position: len(list(run)) for position, run in groupby(profile)}
    return WorstCaseFamily(
        StepFunction(guesser.edges(list(runs.values()), setting.n), list(runs)),
        StepFunction(guesser.edges(loads, setting.n), [best_location(total, group, sites) for group in groups(loads)]),
        [largest_first[by_load.index(group)] for group in range(len(loads))],
        encoding.game.parameters.row(witness.values, ()),
    )


def _cost_at(total: Total, group: Sequence[Fraction], location: Fraction) -> Fraction:
    return Fraction(total.of(abs(position - location) for position in group))


def best_location(total: Total, group: Sequence[Fraction], sites: Sequence[Fraction]) -> Fraction:
    """Returns the best place for one facility that serves this sorted group."""
    if sites:
        return min(sites, key=lambda site: _cost_at(total, group, site))
    if total is Total.SOCIAL:
        return group[(len(group) - 1) // 2]
    return (group[0] + group[-1]) / 2


def _where_it_attains(
    encoding: Encoding, total: Total, family: WorstCaseFamily, region: Region, bound: Quotient
) -> Formula:
    """Returns the condition on the sizes under which the family shows that the ratio is at least the bound."""
    valid = [size >= 0 for size in (*family.positions.sizes, *family.rival.sizes)]
    valid += [size <= capacity for size, capacity in zip(family.rival.sizes, family.capacities, strict=True)]
    attains = []
    for case in region.within(*valid).cases(lambda: _costs_on(encoding, total, family)):
        cost, rival_cost, meets_precondition = case.value
        left = algebra.to_sympy(cost) * algebra.to_sympy(bound.bottom)
        right = algebra.to_sympy(rival_cost) * algebra.to_sympy(bound.top)
        # sympy sees an identity of polynomials at once, where z3 may not.
        enough = terms.TRUE if algebra.identical(left, right) else cost * bound.bottom >= rival_cost * bound.top
        shows_bound = (bound.top <= bound.bottom) | ((cost > 0) & enough)
        attains.append(terms.all_of([*case.conditions, meets_precondition, shows_bound]))
    return terms.all_of(valid) & terms.any_of(attains)


def _costs_on(encoding: Encoding, total: Total, family: WorstCaseFamily) -> tuple[Term, Term, Formula]:
    """Returns the mechanism's cost, the rival's cost and the precondition on the family. It branches on the sizes."""
    setting = encoding.symbolic_setting
    profile = SortedProfile(setting)
    values = dict(zip(encoding.game.parameters.variables, map(terms.term, family.values), strict=True))
    on_family = Substitution(values, {REPORTS: family.positions.at}, decide)
    assignment_changes = [end for end in encoding.run_ends() if decide(end < setting.n)]
    # All agents between two of these edges pay the same, so the first of them stands for the others.
    edges = ascending_ranks([*family.positions.edges, *family.rival.edges, *assignment_changes])
    agents = [
        (AgentAtRank(profile, family.positions.at(low), low), high - low if total is Total.SOCIAL else 1)
        for low, high in pairwise(edges)
    ]
    rival_cost = combine(total, [abs(agent.report - family.rival.at(agent.place)) * weight for agent, weight in agents])
    cost = encoding.expectation(
        profile, lambda draw: combine(total, [encoding.distance(draw, agent) * weight for agent, weight in agents])
    )
    return on_family(cost), rival_cost, on_family(setting.given)
