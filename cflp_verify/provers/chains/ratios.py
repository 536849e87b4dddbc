"""A chain's ratio for all sizes, and the worst cases to try at one size."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from ...model.numbers import Profile
from ...model.optimum import Total
from ...sizes.quotient import Quotient
from ...sizes.region import Region, Sizes
from ...symbolic.display import show
from .chain import Chain
from .costs import is_at_most, splits, where_unreached

_SIZES_BY_HAND = 4


def two_cluster_profiles(chain: Chain, low: Fraction, high: Fraction) -> Iterator[Profile]:
    """At numeric sizes."""
    before, n = int((chain.k * chain.left.count).constant), int(chain.symbolic_setting.n.constant)
    counts = (before + int(split.constant) for split in splits(chain))
    return ((low,) * count + (high,) * (n - count) for count in counts if 0 < count < n)


def prove_along(
    chain: Chain, total: Total, region: Region, bound: Quotient, exact: bool, settle: Callable[[Sizes], object]
) -> list[str] | None:
    """The worst cases in words, if the claim is proved throughout the region."""
    domain = chain.symbolic_setting.domain
    if not is_at_most(chain, total, region, bound):
        return None
    if not exact:
        return []
    if domain and not (domain[0] <= 0 and domain[1] >= 1):
        return None
    left, used = where_unreached(chain, total, region, bound)
    few = [sizes for part in left for sizes in part.first(_SIZES_BY_HAND + 1)]
    if len(few) > _SIZES_BY_HAND:
        return None
    for sizes in few:
        settle(sizes)
    counts = (chain.k * chain.left.count + split for split in used)
    n = chain.symbolic_setting.n
    return [
        f"{show(count)} at 0, {show(n - count) if chain.left.count.is_constant else 'the rest'} at 1"
        for count in counts
    ]
