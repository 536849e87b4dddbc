"""That the ratio is at most a formula, for every size."""

from collections.abc import Callable, Iterator, Sequence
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
from ...sizes.region import Region, Sizes, show_sizes
from ...solver.z3_solver import solve
from ...symbolic import terms
from ...symbolic.paths import decide
from ...symbolic.terms import Term
from ..ratios.maximum import max_scenarios, rival_cuts
from ..ratios.social import Cluster, collapsed, independent_pieces, ranks_that_matter, totals
from .signs import PURPOSE, never_positive

Settle = Callable[[Sizes], object]  # decides the claim at one size, and raises if it is false there

_EFFORT = 5_000_000
_SIZES_BY_HAND = 6
_LARGEST_PROBE = 4096


def prove_upper_bound(encoding: Encoding, total: Total, region: Region, bound: Quotient, settle: Settle) -> None:
    """Returns if the bound, which must be at least 1, holds throughout the region."""

    def excess(cost: Term, rival: Term) -> Term:
        return cost * bound.bottom - rival * bound.top

    if not encoding.by_rank:
        raise Undecided("it reads reports by agent")
    if encoding.program.is_nonlinear or any(map(terms.is_nonlinear, terms.subterms([encoding.symbolic_setting.given]))):
        raise Undecided("it multiplies or divides reports, and such a ratio needs numeric sizes")
    if total is Total.MAX:
        for scenario in max_scenarios(encoding):
            _prove(region.within(*scenario.constraints), [excess(scenario.top, scenario.bottom)], settle)
        return
    for chamber, parts in _chambers(encoding, region):
        _prove(chamber, [excess(*totals(piece)) for piece in independent_pieces(parts)], settle)


def _chambers(encoding: Encoding, region: Region) -> Iterator[tuple[Region, list[Cluster]]]:
    """Parts of the region, and of the rivals, in which the ranks that matter keep their order."""
    read = ranks_that_matter(encoding)

    def collapse(cuts: Sequence[Term]) -> list[list[Cluster]]:
        return collapsed(encoding, [cuts[0], *(end for start, end in pairwise(cuts) if decide(start < end))], read)

    for capacities in distinct_orders(encoding.symbolic_setting.capacities):
        cuts, fits = rival_cuts(encoding.symbolic_setting, capacities)
        rivals = region.within(*fits)
        for case in rivals.cases(partial(collapse, cuts)):
            chamber = rivals.within(*case.conditions, *SortedProfile(encoding.symbolic_setting).as_true_instance([]))
            yield from ((chamber, parts) for parts in case.value)


def _prove(region: Region, pieces: Sequence[Term], settle: Settle) -> None:
    """That the pieces never add up to more than 0. Sizes that the tests below miss are settled one at a time."""
    whole = terms.total(pieces)
    for _ in range(_SIZES_BY_HAND):
        if (smallest := region.smallest()) is None:
            return
        if region.within(~region.is_at(smallest)).point() is not None:
            pieces = [piece for piece in pieces if not never_positive(region, piece)]
            if not pieces or (terms.total(pieces) is not whole and never_positive(region, whole)):
                return
        settle(smallest)
        region = region.within(~region.is_at(smallest))
    if region.point() is None:
        return
    with suppress(Undecided):
        suspect = region.smallest(lambda more: solve(PURPOSE, [*region.constraints, whole > 0, *more], _EFFORT))
        if suspect is None:
            return
        settle(suspect)
    _probe(region, settle)
    raise Undecided(f"the upper bound resists for the sizes beyond {show_sizes(smallest or {})}")


def _probe(region: Region, settle: Settle) -> None:
    reserve = clock.remaining() / 2
    for power in range(4, _LARGEST_PROBE.bit_length()):
        if clock.remaining() > reserve and (sizes := region.within(region.measure >= 2**power).smallest()):
            settle(sizes)
