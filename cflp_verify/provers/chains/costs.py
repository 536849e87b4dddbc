"""A chain's ratio, cut along the chain. With no spare room, the optimum serves each block from its own centre."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product

from ...model.errors import Undecided
from ...model.optimum import Total
from ...sizes.quotient import Quotient
from ...sizes.region import Region, size_variable
from ...solver.z3_solver import solve
from ...symbolic import terms
from ...symbolic.paths import decide
from ...symbolic.profile import REPORTS, sorted_report
from ...symbolic.substitution import Substitution
from ...symbolic.terms import Term
from ...tracing.library.chains import PREVIOUS
from ..all_sizes.signs import never_positive
from ..ratios.social import gathered
from .chain import Chain, after, mirror
from .invariants import PLACES, Template, holding, invariants

_WIDEST = terms.real("_widest")
_PRICES = (1, 0, 2)  # of the distance by which a facility stands beyond its block's inner end, for each agent to come
_EFFORT, _MOST_RESIDUES = 5_000_000, 64


def is_at_most(chain: Chain, total: Total, region: Region, bound: Quotient) -> bool:
    """Whether the ratio never exceeds the bound, which must be at least 1. Sufficient only."""
    chain = replace(chain, symbolic_setting=replace(chain.symbolic_setting, assumptions=region.constraints))
    with suppress(Undecided):
        if total is Total.SOCIAL:
            return any(_social_is_at_most(chain, region, bound, price) for price in _PRICES)
        if bound.top.is_constant and bound.bottom.is_constant:
            return all(
                _max_is_at_most(each, Fraction(bound.top.constant) / bound.bottom.constant)
                for each in chain.both_ways()
            )
    return False


def _max_is_at_most(chain: Chain, ratio: Fraction) -> bool:
    """The optimum is half of the widest block, so the bound on each block's cost must be an invariant."""
    k, most = chain.k, _WIDEST * (ratio / 2)
    costs: list[Template] = [lambda y, low, _high: y - low <= most, lambda y, _low, high: high - y <= most]
    # Blocks that do not exist can be taken to be single points.
    narrow = terms.all_of(
        sorted_report(k * j + k - 1) - sorted_report(k * j) <= _WIDEST for j in range(max(2, len(chain.seeds)))
    )
    seeds = terms.all_of(holding(costs, seed, k * j, k) for j, seed in enumerate(chain.seeds))
    if chain.symbolic_setting.solve("a seed's block pays too much", [narrow, ~seeds]):
        return False
    return set(costs) <= set(invariants(chain, [*PLACES, *costs], narrow))


def _social_is_at_most(whole: Chain, region: Region, bound: Quotient, price: int) -> bool:
    """A facility that stands too far out is a debt to the blocks to come. No step may add more than it can pay."""
    k, zero = whole.k, terms.term(0)

    def debt(location: Term, start: Term, blocks: Term) -> Term:
        return abs(location - sorted_report(start)) * k * blocks * price

    right, left = (debt(each.first, each.zone, each.right.count) for each in whole.both_ways())
    if not _pays(region, bound, k, whole.seeds, right - mirror(left, whole.zone)):
        return False
    for chain in whole.both_ways():
        side, known = chain.right, holding(invariants(chain), PREVIOUS, zero, k)
        for step, exists in side.steps():
            passed_on = debt(after(side.link(step + 1), PREVIOUS, zero), k, side.count - step - 1)
            if not _pays(
                region.within(exists, known), bound, k, [PREVIOUS], passed_on - debt(PREVIOUS, zero, side.count - step)
            ):
                return False
    return True


def _pays(region: Region, bound: Quotient, k: Term, locations: Sequence[Term], debt: Term) -> bool:
    """Whether the cost of these blocks, with the debt, is at most the bound times their optimum."""
    read = terms.ranks_read(REPORTS, [*locations, debt, *region.constraints])

    def excess() -> Term:
        runs = ((y, run) for j, y in enumerate(locations) for run in gathered(k * j, k * j + k, read))
        parts = (
            (last - first) * (abs(position - y) * bound.bottom - gap * bound.top)
            for y, (first, last, position, gap) in runs
        )
        return terms.total(parts) + debt * bound.bottom

    return all(
        never_positive(part, value)
        for case in region.cases(excess)
        for part, value in _by_residues(region.within(*case.conditions), case.value)
    )


def _by_residues(region: Region, value: Term) -> Iterator[tuple[Region, Term]]:
    """With several sizes, each is written as period·t + residue, which leaves polynomials with no rounding."""
    period = math.lcm(*(node.data for node in terms.subterms([value]) if node.op == "floor"))
    if len(region.names) < 2 or period ** len(region.names) > _MOST_RESIDUES:
        yield region, value
        return
    for residues in product(range(period), repeat=len(region.names)):
        sizes = map(size_variable, region.names)
        written = Substitution({size: period * size + residue for size, residue in zip(sizes, residues, strict=True)})
        if (part := replace(region, constraints=tuple(map(written, region.constraints)))).point() is not None:
            yield part, written(value)


def splits(chain: Chain) -> list[Term]:
    """Ranks among the seeds' blocks at which agents at 0 may give way to agents at 1 in a worst case."""
    k, read = chain.k, terms.ranks_read(REPORTS, chain.seeds)
    borders = [k * j + side for j in range(len(chain.seeds) + 1) for side in (-1, 1)]
    return list(dict.fromkeys([*borders, *read, *(rank + 1 for rank in read)]))


def _settled(split: Term, location: Term) -> Term:
    """The location on the two clusters."""
    return Substitution(sequences={REPORTS: lambda rank: terms.term(int(decide(rank >= split)))}, settle=decide)(
        location
    )


def _outer_cost(chain: Chain, split: Term) -> Term:
    """What each agent right of the seeds pays at least, where all of them stand at 1."""
    if not decide(chain.right.count > 0) or not (place := _settled(split, chain.first)).is_constant:
        return terms.term(0)
    for step, exists in chain.right.steps():
        moved = Substitution({PREVIOUS: place}, {REPORTS: lambda _: terms.term(1)})(chain.right.link(step))
        if not chain.symbolic_setting.entails((exists & (step > 0)).implies(moved.equals(place))):
            return terms.term(0)
    return abs(place - 1)


def _two_clusters(whole: Chain, total: Total, split: Term) -> tuple[Term, Term] | None:
    """A lower bound on the cost, and the optimum, with `split` agents of the seeds' blocks at 0."""
    k, (chain, mirrored) = whole.k, whole.both_ways()
    block = next((j for j in range(len(chain.seeds)) if decide(k * j < split) and decide(split < k * j + k)), None)
    if block is None:
        return None
    # In the mirror the reports are at −1 and 0, so it is moved up by 1.
    up = Substitution({PREVIOUS: PREVIOUS - 1}, {REPORTS: lambda rank: sorted_report(rank) - 1})
    lifted = replace(
        mirrored,
        seeds=tuple(up(seed) + 1 for seed in mirrored.seeds),
        right=replace(mirrored.right, links=tuple(up(link) + 1 for link in mirrored.right.links)),
    )
    paid = [
        (k * each.right.count, _outer_cost(each, at)) for each, at in ((chain, split), (lifted, chain.zone - split))
    ]
    for j, seed in enumerate(chain.seeds):
        at_zero, place = k if j < block else terms.term(0) if j > block else split - k * j, _settled(split, seed)
        paid += [(at_zero, abs(place)), (k - at_zero, abs(place - 1))] if place.is_constant else []
    if total is Total.MAX:
        return terms.maximum([0, *(cost for count, cost in paid if cost.constant and decide(count > 0))]), terms.term(
            Fraction(1, 2)
        )
    fewer = split - k * block if decide(2 * (split - k * block) <= k) else k * block + k - split
    return terms.total(count * cost for count, cost in paid), fewer


def where_unreached(chain: Chain, total: Total, region: Region, bound: Quotient) -> tuple[list[Region], list[Term]]:
    """The sizes at which no two clusters are seen to reach the bound, and the splits that do so elsewhere."""
    chain = replace(chain, symbolic_setting=replace(chain.symbolic_setting, assumptions=region.constraints))

    def missed(part: Region, split: Term) -> Iterator[Region]:
        for case in part.cases(partial(_two_clusters, chain, total, split)):
            here = part.within(*case.conditions)
            if not (case.value and _reaches(here, case.value[1] * bound.top - case.value[0] * bound.bottom)):
                yield here

    for split in splits(chain):
        if next(missed(region, split), None) is None:
            return [], [split]
    left, used = [region], list[Term]()
    for split in splits(chain):
        rest = [each for part in left for each in missed(part, split)]
        covered = region.point(
            [
                terms.any_of(terms.all_of(each.constraints) for each in left),
                *(~terms.all_of(each.constraints) for each in rest),
            ]
        )
        left, used = (rest, [*used, split]) if covered else (left, used)
    return left, used


def _reaches(region: Region, shortfall: Term) -> bool:
    with suppress(Undecided):
        return all(
            solve("two clusters fall short of the ratio", [*part.constraints, value > 0], _EFFORT) is None
            for part, value in _by_residues(region, shortfall)
        )
    return False
