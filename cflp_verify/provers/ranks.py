"""Orders ranks that may be symbolic, and collapses a group of agents onto the ranks that a mechanism reads.

A comparison of symbolic ranks is a branch (`decide`), so with symbolic sizes these functions run inside `Region.cases`.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cmp_to_key
from itertools import pairwise
from typing import NamedTuple

from ..symbolic import terms
from ..symbolic.paths import decide
from ..symbolic.profile import sorted_report
from ..symbolic.terms import Term


class CollapsedRun(NamedTuple):
    """The agents of ranks `start` to `end` − 1, all moved to one position."""

    start: Term
    end: Term
    position: Term
    distance_to_median: Term


def ascending_ranks(ranks: Sequence[Term]) -> list[Term]:
    """Returns the ranks in ascending order, without repeats."""
    if all(rank.is_constant for rank in ranks):
        return sorted(set(ranks), key=lambda rank: rank.constant)

    def compare(a: Term, b: Term) -> int:
        return -1 if decide(a < b) else 1

    ordered = sorted(dict.fromkeys(ranks), key=cmp_to_key(compare))
    return ordered[:1] + [b for a, b in pairwise(ordered) if decide(a < b)]


def ranks_between(low: Term, high: Term, ranks: Sequence[Term]) -> list[Term]:
    """Returns those of the ranks that lie strictly between `low` and `high`."""
    return [rank for rank in ranks if decide(low < rank) and decide(rank < high)]


def collapse_group(start: Term, end: Term, read: Sequence[Term]) -> Iterator[CollapsedRun]:
    """Yields the runs that the group of ranks `start` to `end` − 1 forms under lemma "Collapse".

    Each agent moves towards the group's median, and stops at the first rank that is read, or at the median.
    """
    median = start + terms.floor((end - start - 1) * Fraction(1, 2))
    left = [rank for rank in read if decide(start <= rank) and decide(rank < median)]
    right = ranks_between(median, end, read)
    stops = [*ascending_ranks(left), median, *ascending_ranks(right)]
    # A stop left of the median collects the agents before it, and one on the right those after it.
    middle = stops.index(median)
    edges = [start, *(stop + 1 for stop in stops[:middle]), *stops[middle + 1 :], end]
    for index, (stop, (run_start, run_end)) in enumerate(zip(stops, pairwise(edges), strict=True)):
        offset = sorted_report(stop) - sorted_report(median)
        yield CollapsedRun(run_start, run_end, sorted_report(stop), -offset if index < middle else offset)
