"""Bounds a chain's ratio one block at a time, as in lemmas "Max cost of a chain" and "Social cost of a chain".

There is no spare room, so the optimum serves each block from that block's own median or midpoint.
"""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from ...model.errors import Undecided
from ...model.optimum import Total
from ...sizes.quotient import Quotient
from ...sizes.region import Region
from ...symbolic import terms
from ...symbolic.profile import REPORTS, sorted_report
from ...symbolic.terms import Term
from ...tracing.library.every_m import PREVIOUS
from ..ranks import collapse_group
from ..signs import never_positive, residue_classes
from .chain import Chain, apply_link, mirror
from .invariants import POSITION_CONDITIONS, BlockCondition, all_hold, invariants, known_of_previous

_WIDEST = terms.real("_widest")  # the width of the widest block, which is twice the optimal max cost
_POTENTIAL_WEIGHTS = (1, 0, 2)  # any weight is sound, and these are tried in turn


def is_at_most(chain: Chain, total: Total, region: Region, bound: Quotient) -> bool:
    """Returns True if the ratio is shown never to exceed the bound, which must be at least 1. False proves nothing."""
    chain = chain.assuming(region.constraints)
    with suppress(Undecided):
        if total is Total.SOCIAL:
            return any(_social_is_at_most(chain, region, bound, weight) for weight in _POTENTIAL_WEIGHTS)
        if bound.top.is_constant and bound.bottom.is_constant:
            ratio = Fraction(bound.top.constant) / bound.bottom.constant
            return all(_max_is_at_most(each, ratio) for each in chain.both_ways())
    return False


def _max_is_at_most(chain: Chain, ratio: Fraction) -> bool:
    """Returns True if all agents from the seeds' blocks rightward pay at most `ratio` times the optimum."""
    k, most = chain.k, _WIDEST * (ratio / 2)
    pays_little: list[BlockCondition] = [
        lambda location, first, _last: location - first <= most,
        lambda location, _first, last: last - location <= most,
    ]
    # Blocks that do not exist can be taken to be single points.
    blocks = range(max(2, len(chain.seeds)))
    none_is_wider = terms.all_of(sorted_report(k * j + k - 1) - sorted_report(k * j) <= _WIDEST for j in blocks)
    seeds_pay_little = terms.all_of(all_hold(pays_little, seed, k * j, k) for j, seed in enumerate(chain.seeds))
    if chain.symbolic_setting.solve("a seed's block pays too much", [none_is_wider, ~seeds_pay_little]):
        return False
    return set(pays_little) <= set(invariants(chain, [*POSITION_CONDITIONS, *pays_little], none_is_wider))


def _social_is_at_most(whole: Chain, region: Region, bound: Quotient, weight: int) -> bool:
    """Returns whether each block's cost, plus the rise in a potential, is at most the bound times its optimum.

    The potential is what a facility that stands far out may yet cost the blocks from there on. It cancels in the sum.
    """
    k, zero = whole.k, terms.term(0)

    def potential(location: Term, start: Term, blocks_left: Term) -> Term:
        return abs(location - sorted_report(start)) * k * blocks_left * weight

    right, left = (potential(each.after_seeds, each.seed_agents, each.right.count) for each in whole.both_ways())
    # `mirror` negates, as it must for a location. A potential is a distance, so that is undone.
    if not _amortised_cost_is_bounded(region, bound, k, whole.seeds, right - mirror(left, whole.seed_agents)):
        return False
    for chain in whole.both_ways():
        side, known = chain.right, known_of_previous(chain)
        for step, exists in side.steps():
            # Here `PREVIOUS` is the facility of this step, and the link places the one after it.
            following = apply_link(side.link(step + 1), PREVIOUS, zero)
            rise = potential(following, k, side.count - step - 1) - potential(PREVIOUS, zero, side.count - step)
            if not _amortised_cost_is_bounded(region.within(exists, known), bound, k, [PREVIOUS], rise):
                return False
    return True


def _amortised_cost_is_bounded(region: Region, bound: Quotient, k: Term, locations: Sequence[Term], rise: Term) -> bool:
    """Returns whether the cost of these facilities' blocks, plus `rise`, is at most the bound times their optimum."""
    read = terms.ranks_read(REPORTS, [*locations, rise, *region.constraints])

    def excess() -> Term:
        addends = [rise * bound.bottom]
        for j, location in enumerate(locations):
            for run in collapse_group(k * j, k * j + k, read):
                each = abs(run.position - location) * bound.bottom - run.distance_to_median * bound.top
                addends.append((run.end - run.start) * each)
        return terms.total(addends)

    for case in region.cases(excess):
        classes = residue_classes(region.within(*case.conditions), case.value)
        if not all(never_positive(part, value) for part, value in classes):
            return False
    return True
