"""Builds the scenarios for the social cost, as in lemmas "Contiguous rivals", "Collapse" and "Pieces".

The agents whom the mechanism does not read are moved onto reports that it does read, so a query does not grow with n.
"""

import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import accumulate, combinations_with_replacement, pairwise

from ...encoding.profiles import AgentAtRank, SortedProfile
from ...encoding.service import Encoding
from ...encoding.symbolic_setting import SymbolicSetting, fixed
from ...model.numbers import Profile
from ...model.optimum import group_sizes
from ...symbolic import terms
from ...symbolic.paths import decide
from ...symbolic.profile import REPORTS, sorted_report
from ...symbolic.terms import Term
from ...symbolic.valuation import Valuation
from ..ranks import ascending_ranks, collapse_group, ranks_between
from .scenario import Scenario


@dataclass(frozen=True)
class CostedCluster:
    """A run of consecutive agents at one position, with what each pays under the mechanism and under the rival."""

    size: Term
    position: Term
    cost: Term
    rival_cost: Term


def social_scenarios(encoding: Encoding) -> Iterator[Scenario]:
    """Yields a scenario for each contiguous rival. The sizes must be numbers."""
    setting, read = encoding.symbolic_setting, ranks_that_matter(encoding)
    constraints = SortedProfile(setting).as_true_instance([])
    for sizes in group_sizes(len(setting.agents), list(map(fixed, setting.capacities))):
        cuts = [terms.term(cut) for cut in accumulate(sizes, initial=0)]
        for clusters in collapsed_profiles(encoding, cuts, read):
            pieces = [social_costs(piece) for piece in independent_pieces(clusters)]
            yield Scenario(constraints, *social_costs(clusters), partial(_profile_of, clusters), pieces)


def ranks_that_matter(encoding: Encoding) -> list[Term]:
    """Returns the ranks on which some agent's cost, or the precondition, depends."""
    anyone = AgentAtRank(SortedProfile(encoding.symbolic_setting), terms.real("_anywhere"), terms.integer("_place"))
    return terms.ranks_read(REPORTS, [encoding.loss(anyone), encoding.symbolic_setting.given])


def collapsed_profiles(encoding: Encoding, cuts: Sequence[Term], read: Sequence[Term]) -> list[list[CostedCluster]]:
    """Returns the collapsed profile against each rival whose group j has the ranks from `cuts[j]` up to the next cut.

    Without sites there is one such rival. With sites there is one for each ascending choice of them.
    """
    if not encoding.symbolic_setting.sites:
        return [_collapse_towards_medians(encoding, cuts, read)]
    choices = combinations_with_replacement(encoding.symbolic_setting.sites, len(cuts) - 1)
    return [_collapse_towards_sites(encoding, cuts, read, sites) for sites in choices]


def _collapse_towards_medians(encoding: Encoding, cuts: Sequence[Term], read: Sequence[Term]) -> list[CostedCluster]:
    profile, assignment_changes = SortedProfile(encoding.symbolic_setting), encoding.run_ends()
    clusters = []
    for start, end in pairwise(cuts):
        for run in collapse_group(start, end, read):
            # Agents at one position pay the same only if the mechanism sends them to the same facility.
            inner = ascending_ranks(ranks_between(run.start, run.end, assignment_changes))
            for low, high in pairwise([run.start, *inner, run.end]):
                cost = encoding.loss(AgentAtRank(profile, run.position, low))
                clusters.append(CostedCluster(high - low, run.position, cost, run.distance_to_median))
    return clusters


def _collapse_towards_sites(
    encoding: Encoding, cuts: Sequence[Term], read: Sequence[Term], sites: Sequence[Term]
) -> list[CostedCluster]:
    setting = encoding.symbolic_setting
    profile, read = SortedProfile(setting), ascending_ranks(read)
    assignment_changes = [rank for rank in encoding.run_ends() if decide(rank < setting.n)]
    edges = ascending_ranks([*cuts, *assignment_changes, *read, *(rank + 1 for rank in read)])
    clusters = []
    for start, end in pairwise(edges):
        site = next(site for site, cut in zip(sites, cuts[1:], strict=True) if decide(start < cut))
        position = _position_nearest_site(setting, start, site, read)
        cost = encoding.loss(AgentAtRank(profile, position, start))
        clusters.append(CostedCluster(end - start, position, cost, abs(position - site)))
    return clusters


def _position_nearest_site(setting: SymbolicSetting, rank: Term, site: Term, read: Sequence[Term]) -> Term:
    """Returns how near its site the agent of this rank can come without passing a read report or leaving the domain."""
    below = [each for each in read if decide(each <= rank)]
    above = [each for each in read if decide(each >= rank)]
    if any(decide(each.equals(rank)) for each in read):
        return sorted_report(below[-1])
    position = site
    if above:
        position = terms.minimum([position, sorted_report(above[0])])
    elif setting.domain:
        position = terms.minimum([position, setting.domain[1]])
    if below:
        position = terms.maximum([sorted_report(below[-1]), position])
    elif setting.domain:
        position = terms.maximum([setting.domain[0], position])
    return position


def social_costs(clusters: Sequence[CostedCluster]) -> tuple[Term, Term]:
    """Returns what the clusters pay in all under the mechanism, and under the rival."""
    cost = terms.total(cluster.size * cluster.cost for cluster in clusters)
    rival_cost = terms.total(cluster.size * cluster.rival_cost for cluster in clusters)
    return cost, rival_cost


def independent_pieces(clusters: Sequence[CostedCluster]) -> list[Sequence[CostedCluster]]:
    """Cuts the list of clusters wherever the two sides depend on at most one common report.

    Any cut is sound, by lemma "Pieces". These are the cuts that tend to lose nothing.
    """
    reads = [set(terms.ranks_read(REPORTS, [cluster.cost, cluster.rival_cost])) for cluster in clusters]
    read_up_to = list(accumulate(reads, operator.or_))
    read_from = list(accumulate(reversed(reads), operator.or_))[::-1]
    cuts = [cut for cut in range(1, len(clusters)) if len(read_up_to[cut - 1] & read_from[cut]) <= 1]
    return [clusters[start:end] for start, end in pairwise([0, *cuts, len(clusters)])]


def _profile_of(clusters: Sequence[CostedCluster], point: Valuation) -> Profile:
    profile: list[Fraction] = []
    for cluster in clusters:
        profile += [point.number(cluster.position)] * point.whole(cluster.size)
    return tuple(profile)
