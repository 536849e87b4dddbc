"""Shows that a chain attains a ratio on a profile of two clusters, as in lemma "Two clusters".

The agents stand at 0 and at 1. The *split* is the number of agents in the seeds' blocks who stand at 0.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

from ...model.errors import Undecided
from ...model.numbers import Profile
from ...model.optimum import Total
from ...sizes.quotient import Quotient
from ...sizes.region import Region
from ...solver.z3_solver import solve
from ...symbolic import terms
from ...symbolic.paths import decide
from ...symbolic.profile import REPORTS, sorted_report
from ...symbolic.substitution import Substitution
from ...symbolic.terms import Term
from ...tracing.library.every_m import PREVIOUS
from ..signs import residue_classes
from .chain import Chain

_EFFORT = 5_000_000


def two_cluster_profiles(chain: Chain, low: Fraction, high: Fraction) -> Iterator[Profile]:
    """Yields the likely worst cases at numeric sizes, with the two clusters at `low` and `high`."""
    before_seeds, n = int((chain.k * chain.left.count).constant), int(chain.symbolic_setting.n.constant)
    for split in _likely_splits(chain):
        count = before_seeds + int(split.constant)
        if 0 < count < n:
            yield (low,) * count + (high,) * (n - count)


def where_unattained(chain: Chain, total: Total, region: Region, bound: Quotient) -> tuple[list[Region], list[Term]]:
    """Returns the parts of the region where no split is seen to attain the bound, and the splits that do elsewhere."""
    chain = chain.assuming(region.constraints)
    missed_by = partial(_parts_missed, chain, total, bound)
    for split in _likely_splits(chain):
        if next(missed_by(split, region), None) is None:
            return [], [split]
    remaining, used = [region], list[Term]()
    for split in _likely_splits(chain):
        missed = [part for whole in remaining for part in missed_by(split, whole)]
        in_remaining = terms.any_of(terms.all_of(part.constraints) for part in remaining)
        if region.point([in_remaining, *(~terms.all_of(part.constraints) for part in missed)]):
            remaining = missed
            used.append(split)
    return remaining, used


def _likely_splits(chain: Chain) -> list[Term]:
    """Returns the splits next to a border between blocks, and those next to a rank that a seed reads."""
    read = terms.ranks_read(REPORTS, chain.seeds)
    near_borders = [chain.k * j + offset for j in range(len(chain.seeds) + 1) for offset in (-1, 1)]
    return list(dict.fromkeys([*near_borders, *read, *(rank + 1 for rank in read)]))


def _parts_missed(chain: Chain, total: Total, bound: Quotient, split: Term, region: Region) -> Iterator[Region]:
    """Yields the parts of the region in which this split is not seen to attain the bound."""
    for case in region.cases(partial(_cost_and_optimum, chain, total, split)):
        part = region.within(*case.conditions)
        if case.value is None:
            yield part
            continue
        cost, optimum = case.value
        if not _never_short(part, optimum * bound.top - cost * bound.bottom):
            yield part


def _never_short(region: Region, shortfall: Term) -> bool:
    with suppress(Undecided):
        return all(
            solve("two clusters fall short of the ratio", [*part.constraints, value > 0], _EFFORT) is None
            for part, value in residue_classes(region, shortfall)
        )
    return False


def _cost_and_optimum(chain: Chain, total: Total, split: Term) -> tuple[Term, Term] | None:
    """Returns a lower bound on the cost, and the optimum, or None if the split is not inside a seed's block."""
    k = chain.k
    mixed = next((j for j in range(len(chain.seeds)) if decide(k * j < split) and decide(split < k * j + k)), None)
    if mixed is None:
        return None
    at_zero = split - k * mixed
    payments = [  # each is a number of agents, and what each of them pays at least
        (k * chain.right.count, _cost_right_of_seeds(chain, split)),
        (k * chain.left.count, _cost_right_of_seeds(_reflected_about_half(chain), chain.seed_agents - split)),
    ]
    zeros_by_block = [*[k] * mixed, at_zero, *[terms.term(0)] * (len(chain.seeds) - mixed - 1)]
    for seed, zeros in zip(chain.seeds, zeros_by_block, strict=True):
        if (location := _on_two_clusters(seed, split)).is_constant:
            payments += [(zeros, abs(location)), (k - zeros, abs(location - 1))]
    if total is Total.MAX:
        paid = [cost for count, cost in payments if cost.constant and decide(count > 0)]
        return terms.maximum([0, *paid]), terms.term(Fraction(1, 2))
    minority = at_zero if decide(2 * at_zero <= k) else k - at_zero
    return terms.total(count * cost for count, cost in payments), minority


def _reflected_about_half(chain: Chain) -> Chain:
    """Returns the chain's seeds and left side under x ↦ 1 − x, which exchanges the two clusters."""
    _, mirrored = chain.both_ways()
    moved_down = Substitution({PREVIOUS: PREVIOUS - 1}, {REPORTS: lambda rank: sorted_report(rank) - 1})
    seeds = tuple(moved_down(seed) + 1 for seed in mirrored.seeds)
    links = tuple(moved_down(link) + 1 for link in mirrored.right.links)
    return replace(mirrored, seeds=seeds, right=replace(mirrored.right, links=links))


def _on_two_clusters(location: Term, split: Term) -> Term:
    """Returns the location when the reports of the ranks below `split` are 0, and the others are 1."""

    def report(rank: Term) -> Term:
        return terms.term(1 if decide(rank >= split) else 0)

    return Substitution(sequences={REPORTS: report}, settle=decide)(location)


def _cost_right_of_seeds(chain: Chain, split: Term) -> Term:
    """Returns a lower bound on what each agent right of the seeds' blocks pays. All of them stand at 1.

    It is 0 unless every later link leaves its facility where the first one stands.
    """
    if not decide(chain.right.count > 0):
        return terms.term(0)
    if not (location := _on_two_clusters(chain.after_seeds, split)).is_constant:
        return terms.term(0)
    for step, exists in chain.right.steps():
        following = Substitution({PREVIOUS: location}, {REPORTS: lambda _: terms.term(1)})(chain.right.link(step))
        if not chain.symbolic_setting.entails((exists & (step > 0)).implies(following.equals(location))):
            return terms.term(0)
    return abs(location - 1)
