"""That some profile reaches the formula at every size, by generalising worst cases found at single sizes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, combinations, groupby, pairwise

from ...encoding.profiles import AgentAtRank, SortedProfile
from ...encoding.service import Encoding
from ...model.errors import Undecided
from ...model.finding import Finding, Witness
from ...model.numbers import Profile
from ...model.optimum import Total, group_sizes
from ...sizes import algebra
from ...sizes.quotient import Quotient
from ...sizes.region import Region, Sizes, show_sizes
from ...solver.z3_solver import recording
from ...symbolic import terms
from ...symbolic.display import show
from ...symbolic.paths import decide
from ...symbolic.profile import REPORTS
from ...symbolic.substitution import Substitution
from ...symbolic.terms import Formula, Term
from ...symbolic.valuation import Valuation
from ..ratios.social import ascending_ranks, ranks_that_matter

_ROUNDS = 24
_APART = 5


@dataclass(frozen=True)
class Runs:
    """A number for each sorted agent: `values[j]` for the ranks from `edges[j]` up to `edges[j + 1]`."""

    edges: list[Term]
    values: list[Fraction]

    def at(self, rank: Term) -> Term:
        pairs = zip(self.values, self.edges[1:], strict=True)
        return terms.term(next((value for value, end in pairs if decide(rank < end)), self.values[-1]))

    @property
    def sizes(self) -> list[Term]:
        return [end - start for start, end in pairwise(self.edges)]


@dataclass(frozen=True)
class WorstCases:
    """Where the agents stand, where a rival solution serves them, and the capacity that it gives each group."""

    positions: Runs
    rival: Runs
    capacities: list[Term]
    values: Profile  # of the parameters

    def __str__(self) -> str:
        groups = zip(self.positions.sizes, self.positions.values, strict=True)
        return ", ".join(f"{show(size)} at {value}" for size, value in groups)


def prove_attained(
    encoding: Encoding, kind: Total, region: Region, bound: Quotient, settle: Callable[[Sizes], Finding]
) -> list[WorstCases]:
    """Families of profiles that between them reach the bound throughout the region. A bound of 1/0 is infinite."""
    anchors = _anchors(encoding)
    families: list[WorstCases] = []
    if encoding.game.game.given is None:
        region = region.within(bound.top > bound.bottom)  # every profile has a ratio of at least 1
    for _ in range(_ROUNDS):
        if region.point() is None:
            return families
        sizes = _roomy_sizes(region, anchors)
        finding = settle(sizes)
        region = region.within(~region.is_at(sizes))
        if finding.attained and finding.witness:
            family = _generalise(encoding, kind, finding.witness, anchors, Valuation(sizes))
            covered = _where_it_reaches(encoding, kind, family, region, bound)
            families += [family] if region.point([covered]) else []
            region = region.within(~covered)
    raise Undecided(
        f"the ratio is at most the formula, but no family of worst cases was found for {show_sizes(sizes)} and beyond"
    )


def _anchors(encoding: Encoding) -> list[Term]:
    """Ranks near which a worst case is likely to change position."""
    setting = encoding.symbolic_setting
    ends = [*setting.block_ends, *setting.capacities, *(setting.n - capacity for capacity in setting.capacities)]
    half = terms.floor(setting.n * Fraction(1, 2))
    return list(dict.fromkeys([terms.term(0), setting.n, *ends, *ranks_that_matter(encoding), half]))


def _roomy_sizes(region: Region, anchors: Sequence[Term]) -> Sizes:
    """Sizes at which the anchors lie well apart, as far as the region lets them, so that none is taken for another."""
    with recording(None):
        point = region.point()
        for gap in dict.fromkeys(a - b for a, b in combinations(anchors, 2)):
            apart = (gap >= _APART) | (gap <= -_APART)
            if roomier := point if point and point.holds(apart) else region.point([apart]):
                region, point = region.within(apart), roomier
        return region.smallest() or {}


def _generalise(
    encoding: Encoding, kind: Total, witness: Witness, anchors: Sequence[Term], at: Valuation
) -> WorstCases:
    def edges(sizes: Sequence[int]) -> list[Term]:
        inner = []
        for rank in accumulate(sizes[:-1]):
            anchor = min(anchors, key=lambda each: abs(rank - at.whole(each)))
            inner.append(anchor + (rank - at.whole(anchor)))
        return [terms.term(0), *inner, encoding.symbolic_setting.n]

    ordered = profile = sorted(witness.profile)
    sites = witness.before.setting.sites if witness.before else ()

    def groups(sizes: Sequence[int]) -> list[list[Fraction]]:
        return [ordered[start:end] for start, end in pairwise(accumulate(sizes, initial=0))]

    def centre(group: list[Fraction]) -> Fraction:
        if sites:
            site: Fraction = min(sites, key=lambda each: kind.of(abs(position - each) for position in group))
            return site
        return group[(len(group) - 1) // 2] if kind is Total.SOCIAL else (group[0] + group[-1]) / 2

    def cost(sizes: Sequence[int]) -> Fraction:
        distances = [abs(position - site) for group in groups(sizes) for site in [centre(group)] for position in group]
        return sum(distances, Fraction(0)) if kind is Total.SOCIAL else max(distances)

    def offsets(sizes: Sequence[int]) -> int:
        return sum(min(abs(rank - at.whole(anchor)) for anchor in anchors) for rank in accumulate(sizes))

    largest_first = sorted(encoding.symbolic_setting.capacities, key=at.whole, reverse=True)
    best = min(group_sizes(len(profile), list(map(at.whole, largest_first))), key=lambda s: (cost(s), offsets(s)))
    by_size = sorted(range(len(best)), key=lambda group: -best[group])
    runs = [(value, len(list(run))) for value, run in groupby(ordered)]
    return WorstCases(
        Runs(edges([size for _, size in runs]), [value for value, _ in runs]),
        Runs(edges(best), list(map(centre, groups(best)))),
        [largest_first[by_size.index(group)] for group in range(len(best))],
        encoding.game.parameters.row(witness.values, ()),
    )


def _where_it_reaches(encoding: Encoding, kind: Total, family: WorstCases, region: Region, bound: Quotient) -> Formula:
    """The sizes at which the family is a profile, its rival is feasible, and cost / rival is the bound or more."""
    setting = encoding.symbolic_setting
    valid = [size >= 0 for size in (*family.positions.sizes, *family.rival.sizes)]
    valid += [size <= capacity for size, capacity in zip(family.rival.sizes, family.capacities, strict=True)]

    def costs() -> tuple[Term, Term, Formula]:
        profile, combine = SortedProfile(setting), terms.total if kind is Total.SOCIAL else terms.maximum
        values = dict(zip(encoding.game.parameters.variables, map(terms.term, family.values), strict=True))
        on_family = Substitution(values, {REPORTS: family.positions.at}, decide)
        changes = [end for end in encoding.run_ends() if decide(end < setting.n)]
        runs = list(pairwise(ascending_ranks([*family.positions.edges, *family.rival.edges, *changes])))
        seats = [
            (AgentAtRank(profile, family.positions.at(low), low), high - low if kind is Total.SOCIAL else 1)
            for low, high in runs
        ]
        rival = combine(abs(seat.report - family.rival.at(seat.place)) * size for seat, size in seats)
        cost = encoding.expectation(
            profile, lambda draw: combine(encoding.distance(draw, seat) * size for seat, size in seats)
        )
        return on_family(cost), rival, on_family(setting.given)

    reached = []
    for case in region.within(*valid).cases(costs):
        cost, rival, counts = case.value
        same = algebra.identical(
            *(algebra.to_sympy(a) * algebra.to_sympy(b) for a, b in ((cost, bound.bottom), (rival, bound.top)))
        )
        enough = terms.TRUE if same else cost * bound.bottom >= rival * bound.top
        reached.append(terms.all_of([*case.conditions, counts, (bound.top <= bound.bottom) | (cost > 0) & enough]))
    return terms.all_of(valid) & terms.any_of(reached)
