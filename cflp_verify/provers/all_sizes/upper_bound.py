"""Proves that a ratio is at most a formula for every size, as in lemma "Upper bound for all sizes"."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise

from ...encoding.profiles import SortedProfile
from ...encoding.service import Encoding
from ...encoding.symbolic_setting import distinct_orders
from ...model import clock
from ...model.errors import Undecided
from ...model.optimum import Total
from ...sizes.quotient import Quotient
from ...sizes.region import Region, show_sizes
from ...solver.z3_solver import solve
from ...symbolic import terms
from ...symbolic.paths import decide
from ...symbolic.terms import Term
from ..ratios.maximum import max_scenarios, rival_cuts
from ..ratios.social import CostedCluster, collapsed_profiles, independent_pieces, ranks_that_matter, social_costs
from ..signs import PURPOSE, never_positive
from .single_sizes import DecideAt

_EFFORT = 5_000_000
_MOST_SINGLE_SIZES = 6
_LARGE_MEASURES = tuple(2**power for power in range(4, 13))


def prove_upper_bound(encoding: Encoding, total: Total, region: Region, bound: Quotient, decide_at: DecideAt) -> None:
    """Proves that the ratio is at most the bound throughout the region, or raises. The bound must be at least 1."""

    def excess(cost: Term, rival_cost: Term) -> Term:
        return cost * bound.bottom - rival_cost * bound.top

    if not encoding.by_rank:
        raise Undecided("it reads reports by agent")
    if encoding.program.is_nonlinear or any(map(terms.is_nonlinear, terms.subterms([encoding.symbolic_setting.given]))):
        raise Undecided("it multiplies or divides reports, and such a ratio needs numeric sizes")
    if total is Total.MAX:
        for scenario in max_scenarios(encoding):
            _prove_not_positive(
                region.within(*scenario.constraints), [excess(scenario.top, scenario.bottom)], decide_at
            )
        return
    for part, clusters in _social_cases(encoding, region):
        _prove_not_positive(part, [excess(*social_costs(piece)) for piece in independent_pieces(clusters)], decide_at)


def _social_cases(encoding: Encoding, region: Region) -> Iterator[tuple[Region, list[CostedCluster]]]:
    """Splits the sizes and the rival's cuts into parts in which all ranks keep their order.

    Yields each part with its collapsed profile.
    """
    setting, read = encoding.symbolic_setting, ranks_that_matter(encoding)

    def collapse(cuts: Sequence[Term]) -> list[list[CostedCluster]]:
        ends_of_nonempty_groups = [end for start, end in pairwise(cuts) if decide(start < end)]
        return collapsed_profiles(encoding, [cuts[0], *ends_of_nonempty_groups], read)

    for capacities in distinct_orders(setting.capacities):
        cuts, fits = rival_cuts(setting, capacities)
        rivals = region.within(*fits)
        for case in rivals.cases(partial(collapse, cuts)):
            part = rivals.within(*case.conditions, *SortedProfile(setting).as_true_instance([]))
            for clusters in case.value:
                yield part, clusters


def _prove_not_positive(region: Region, pieces: Sequence[Term], decide_at: DecideAt) -> None:
    """Proves that the pieces never add up to more than 0, or raises.

    The sign tests often fail only because of the smallest sizes. Those are decided one by one and then left out.
    """
    whole = terms.total(pieces)
    for _ in range(_MOST_SINGLE_SIZES):
        if (smallest := region.smallest()) is None:
            return
        rest = region.within(~region.is_at(smallest))
        if rest.point() is not None:
            pieces = [piece for piece in pieces if not never_positive(region, piece)]
            if not pieces:
                return
            if terms.total(pieces) is not whole and never_positive(region, whole):
                return
        decide_at(smallest)
        region = rest
    if region.point() is None:
        return
    with suppress(Undecided):  # z3 sometimes decides the nonlinear query as it stands
        suspect = region.smallest(lambda more: solve(PURPOSE, [*region.constraints, whole > 0, *more], _EFFORT))
        if suspect is None:
            return
        decide_at(suspect)
    _try_large_sizes(region, decide_at)
    raise Undecided(f"the upper bound is not proved for the sizes beyond {show_sizes(smallest or {})}")


def _try_large_sizes(region: Region, decide_at: DecideAt) -> None:
    """Looks for a refutation at sizes that double, for at most half of the time that is left."""
    reserve = clock.remaining() / 2
    for measure in _LARGE_MEASURES:
        if clock.remaining() > reserve and (sizes := region.within(region.measure >= measure).smallest()):
            decide_at(sizes)
