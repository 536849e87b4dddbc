"""Proves a formula for a chain's ratio at all sizes: an upper bound block by block, and two clusters that attain it."""

from collections.abc import Callable

from ...model.optimum import Total
from ...sizes.quotient import Quotient
from ...sizes.region import Region, Sizes
from ...symbolic.display import show
from ...symbolic.terms import Term
from .chain import Chain
from .costs import is_at_most
from .two_clusters import where_unattained

MOST_SINGLE_SIZES = 4  # how many sizes that a proof misses are decided one by one


def prove_along_chain(
    chain: Chain, total: Total, region: Region, bound: Quotient, exact: bool, decide_at: Callable[[Sizes], object]
) -> list[str] | None:
    """Proves that the ratio is at most the bound or, if `exact`, equals it. The bound must be at least 1.

    Returns the families of worst cases in words, or None if there is no proof. `decide_at` must raise unless the claim
    holds at the one size that it is given.
    """
    if not is_at_most(chain, total, region, bound):
        return None
    if not exact or bound.top is bound.bottom:  # a ratio that is at most 1 is attained on every profile
        return []
    domain = chain.symbolic_setting.domain
    if domain and not (domain[0] <= 0 and domain[1] >= 1):
        return None
    remaining, splits = where_unattained(chain, total, region, bound)
    # One more than the limit is asked for, so a list within the limit has every remaining size.
    single_sizes = [sizes for part in remaining for sizes in part.first(MOST_SINGLE_SIZES + 1)]
    if len(single_sizes) > MOST_SINGLE_SIZES:
        return None
    for sizes in single_sizes:
        decide_at(sizes)
    return [_describe_clusters(chain, split) for split in splits]


def _describe_clusters(chain: Chain, split: Term) -> str:
    at_zero = chain.k * chain.left.count + split
    at_one = show(chain.symbolic_setting.n - at_zero) if chain.left.count.is_constant else "the rest"
    return f"{show(at_zero)} at 0, {at_one} at 1"
