"""Social cost against contiguous rivals, with the agents that the mechanism never reads collapsed.

Moving an unread agent towards its rival facility lowers the rival's cost by the full distance and the mechanism's by at
most that, so it never lowers a ratio of 1 or more. It can move until it meets a report that is read.
"""

import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cmp_to_key, partial
from itertools import accumulate, combinations_with_replacement, pairwise

from ...encoding.profiles import AgentAtRank, SortedProfile
from ...encoding.service import Encoding
from ...encoding.symbolic_setting import fixed
from ...model.numbers import Profile
from ...model.optimum import group_sizes
from ...symbolic import terms
from ...symbolic.paths import decide
from ...symbolic.profile import REPORTS, sorted_report
from ...symbolic.terms import Term
from ...symbolic.valuation import Valuation
from .scenario import Scenario


@dataclass(frozen=True)
class Cluster:
    """Consecutive agents who stand at one position, and what each of them pays the mechanism and the rival."""

    size: Term
    position: Term
    cost: Term
    rival: Term


def ascending_ranks(ranks: Sequence[Term]) -> list[Term]:
    """Without repeats. Symbolic ranks are ordered by branching."""
    if all(rank.is_constant for rank in ranks):
        return sorted(set(ranks), key=lambda rank: rank.constant)

    def compare(a: Term, b: Term) -> int:
        return -1 if decide(a < b) else 1

    ordered = sorted(dict.fromkeys(ranks), key=cmp_to_key(compare))
    return ordered[:1] + [b for a, b in pairwise(ordered) if decide(a < b)]


def ranks_that_matter(encoding: Encoding) -> list[Term]:
    """The ranks on which some agent's cost, or the precondition, depends."""
    seat = AgentAtRank(SortedProfile(encoding.symbolic_setting), terms.real("_anywhere"), terms.integer("_place"))
    return terms.ranks_read(REPORTS, [encoding.loss(seat), encoding.symbolic_setting.given])


def gathered(start: Term, end: Term, read: Sequence[Term]) -> Iterator[tuple[Term, Term, Term, Term]]:
    """The ranks from `start` to `end`, gathered on those that are read and on their median.

    Gives each run's first rank and end, its position, and its distance from the median.
    """
    centre = start + terms.floor((end - start - 1) * Fraction(1, 2))
    left = [rank for rank in read if decide(start <= rank) and decide(rank < centre)]
    right = [rank for rank in read if decide(centre < rank) and decide(rank < end)]
    marks = [*ascending_ranks(left), centre, *ascending_ranks(right)]
    # A mark left of the centre gathers the agents before it, and one on the right those after it.
    middle = marks.index(centre)
    edges = [start, *(mark + 1 for mark in marks[:middle]), *marks[middle + 1 :], end]
    for index, (mark, (first, last)) in enumerate(zip(marks, pairwise(edges), strict=True)):
        gap = sorted_report(mark) - sorted_report(centre)
        yield first, last, sorted_report(mark), -gap if index < middle else gap


def clusters(encoding: Encoding, cuts: Sequence[Term], read: Sequence[Term]) -> list[Cluster]:
    """The collapsed profile against the rival that serves ranks `cuts[j]` to `cuts[j + 1]` from their median."""
    profile, result, boundaries = SortedProfile(encoding.symbolic_setting), [], encoding.run_ends()
    for first, last, position, gap in (run for start, end in pairwise(cuts) for run in gathered(start, end, read)):
        inner = ascending_ranks([rank for rank in boundaries if decide(first < rank) and decide(rank < last)])
        for low, high in pairwise([first, *inner, last]):
            result.append(Cluster(high - low, position, encoding.loss(AgentAtRank(profile, position, low)), gap))
    return result


def clusters_at_sites(
    encoding: Encoding, cuts: Sequence[Term], read: Sequence[Term], sites: Sequence[Term]
) -> list[Cluster]:
    """The same against a rival at ascending sites. Unread agents come as near their site as the read ones let them."""
    setting, profile, result = encoding.symbolic_setting, SortedProfile(encoding.symbolic_setting), []
    marks = ascending_ranks(read)
    inner = [rank for rank in encoding.run_ends() if decide(rank < setting.n)]
    for start, end in pairwise(ascending_ranks([*cuts, *inner, *marks, *(mark + 1 for mark in marks)])):
        site = next(site for site, cut in zip(sites, cuts[1:], strict=True) if decide(start < cut))
        lows = [*(setting.domain or ())[:1], *[sorted_report(mark) for mark in marks if decide(mark <= start)][-1:]]
        highs = [*(setting.domain or ())[1:], *[sorted_report(mark) for mark in marks if decide(mark >= start)][:1]]
        is_read = any(decide(mark.equals(start)) for mark in marks)
        position = terms.term(lows[-1]) if is_read else terms.maximum([*lows[-1:], terms.minimum([site, *highs[-1:]])])
        result.append(
            Cluster(end - start, position, encoding.loss(AgentAtRank(profile, position, start)), abs(position - site))
        )
    return result


def collapsed(encoding: Encoding, cuts: Sequence[Term], read: Sequence[Term]) -> list[list[Cluster]]:
    """The clusters against each rival that makes these cuts."""
    if not encoding.symbolic_setting.sites:
        return [clusters(encoding, cuts, read)]
    choices = combinations_with_replacement(encoding.symbolic_setting.sites, len(cuts) - 1)
    return [clusters_at_sites(encoding, cuts, read, sites) for sites in choices]


def totals(parts: Sequence[Cluster]) -> tuple[Term, Term]:
    """The social cost of the mechanism and of the rival."""
    return terms.total(part.size * part.cost for part in parts), terms.total(part.size * part.rival for part in parts)


def independent_pieces(parts: Sequence[Cluster]) -> list[Sequence[Cluster]]:
    """Cut the clusters wherever the two sides depend on at most one common report.

    Any cut is sound, since a bound on every piece bounds their sum. These are the cuts that tend to lose nothing.
    """
    reads = [set(terms.ranks_read(REPORTS, [part.cost, part.rival])) for part in parts]
    before = list(accumulate(reads, operator.or_))
    after = list(accumulate(reversed(reads), operator.or_))[::-1]
    cuts = [cut for cut in range(1, len(parts)) if len(before[cut - 1] & after[cut]) <= 1]
    return [parts[start:end] for start, end in pairwise([0, *cuts, len(parts)])]


def _spread(parts: Sequence[Cluster], point: Valuation) -> Profile:
    profile: list[Fraction] = []
    for part in parts:
        profile += [point.number(part.position)] * point.whole(part.size)
    return tuple(profile)


def social_scenarios(encoding: Encoding) -> Iterator[Scenario]:
    setting, read = encoding.symbolic_setting, ranks_that_matter(encoding)
    bounds = SortedProfile(setting).as_true_instance([])
    for sizes in group_sizes(len(setting.agents), list(map(fixed, setting.capacities))):
        for parts in collapsed(encoding, [terms.term(cut) for cut in accumulate(sizes, initial=0)], read):
            pieces = [totals(piece) for piece in independent_pieces(parts)]
            yield Scenario(bounds, *totals(parts), partial(_spread, parts), pieces)
