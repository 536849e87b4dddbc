"""Holds the steps that a ratio's proof for all sizes takes at single sizes, whether m is a number or symbolic."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from ...model import clock
from ...model.errors import OutOfTime, Undecided
from ...model.finding import Finding
from ...model.numbers import write_profile
from ...sizes.quotient import Quotient
from ...sizes.region import Region, Sizes, show_sizes
from ...symbolic.terms import Formula
from ..ratios.ratio_one import EVERY_COST_IS_ZERO, best_effort

DecideAt = Callable[[Sizes], Finding]  # proves the claim at one size, and raises if it is false or open there


class FailsAt(Exception):
    """The signal that a claim is false at one size, which ends its proof for all sizes."""

    def __init__(self, sizes: Sizes, finding: Finding) -> None:
        super().__init__(show_sizes(sizes))
        self.sizes, self.finding = sizes, finding


def require_at_least_one(region: Region, bound: Quotient, decide_at: DecideAt) -> None:
    """Raises if the bound is below 1 somewhere. No ratio is, and lemma "Collapse" holds only from 1 on."""
    if sizes := region.within(bound.top < bound.bottom).smallest():
        decide_at(sizes)
        raise Undecided(f"the formula is below 1 at {show_sizes(sizes)}")


def notes_on_families(families: Iterable[str]) -> tuple[str, ...]:
    return tuple(f"attained by the agents: {family}" for family in dict.fromkeys(families))


def notes_on_ratio_one(
    region: Region, is_one: Callable[[], bool], someone_pays: list[Formula], decide_at: DecideAt
) -> tuple[str, ...]:
    """Returns a note on the sizes at which the ratio is 1: a profile with a positive optimum, or that there is none.

    `is_one` tests the formula, and `someone_pays` can be met at just those sizes where a cost can be positive.
    """
    sizes = None
    with best_effort():
        ones = region.where(is_one)
        if ones.point() is None:
            return ()
        if (sizes := ones.within(*someone_pays).smallest()) is None:
            return (f"where the ratio is 1, {EVERY_COST_IS_ZERO}",)
    if sizes is None:
        return ()
    # Other questions share the trace at this size, so it is made with its evidence and without a short deadline.
    with suppress(OutOfTime, Undecided), clock.deadline(clock.remaining() / 2):
        witness = decide_at(sizes).witness
        if witness is not None and witness.facts["optimum"] != "0":
            profile = write_profile(witness.profile, ", ")
            return (f"at {show_sizes(sizes)}, on the profile {profile}, {witness.explanation}",)
    return ()
