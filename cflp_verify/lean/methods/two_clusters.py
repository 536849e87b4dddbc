"""Shows that a chain attains its ratio at some sizes, by lemma "Two clusters".

The border between the clusters is in the seeds' blocks, and on each side of them all facilities stand together.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise, product

from ...model.optimum import Total
from ...sizes.region import Region, Sizes, size_variable
from ..errors import NoCertificate
from ..expressions import Expr, indices_read, ite, number, read, subexpressions, substituted
from ..linear.sizes import omega_proves
from ..proof import Fact, Proof
from ..rule import STEP_INDEX, STEP_NEIGHBOUR, ChainRule
from .chain_induction import REPORTS, Link, along_the_chain, links_of, on_the_profile, times_capacity
from .sampled_sizes import ZERO, SampledSizes
from .staircases import ClusteredProfile, RankService, Runs, served_at

_TYPICAL = 8  # a size at which no two ranks coincide by chance
_SHIFTS = range(-4, 5)  # by how much two indices may differ, for their products with k to be related


class TwoClusters:
    """The source of worst cases for a symbolic m."""

    def __init__(self, rule: ChainRule, proof: Proof, total: Total) -> None:
        self._rule, self._setting, self._total = rule, rule.setting, total
        (self._k,), self._m = rule.setting.capacities, rule.setting.m
        self._beyond = rule.first + len(rule.seeds)
        # The facilities left of the seeds, each seed, and those right of the seeds, lie between these indices.
        self._cuts = [ZERO, rule.first, *(rule.first + index + 1 for index in range(len(rule.seeds) - 1))]
        self._cuts += [self._beyond, self._m]
        proof.modules.append("ChainClusters")

    def facts(self, bound: Expr | None, known: Sequence[Expr]) -> list[Fact]:
        """Return the orders between products with k that the proof may need."""
        first, beyond, m, one = self._rule.first, self._beyond, self._m, number(1, "Nat")
        pairs = [(one, first), (first, ZERO), (beyond, m), (beyond + 1, m), (m, beyond)]
        parts = subexpressions([first, *self._rule.seeds, *([] if bound is None else [bound])])
        halves = [each for each in parts if (each.op, each.sort) == ("/", "Nat") and m in subexpressions([each])]
        for half in dict.fromkeys([first, *halves]):
            for low, high in ((half, first), (half, m), (half + first, m)):
                pairs += self._tightest(low, high, known) + self._tightest(high, low, known)
        return [times_capacity(self._rule, *pair) for pair in dict.fromkeys(pairs)]

    def _tightest(self, low: Expr, high: Expr, known: Sequence[Expr]) -> list[tuple[Expr, Expr]]:
        """Return the two numbers, shifted so that the first is only just at most the second, if they can be."""
        shifted = [(low + max(-shift, 0), high + max(shift, 0)) for shift in _SHIFTS if low is not high]
        return [pair for pair in shifted if omega_proves(pair[0] <= pair[1], [*self._setting.conditions, *known])][:1]

    def typical(self, region: Region) -> Sizes:
        for size, least in product(region.names, (_TYPICAL, 4, 3, 2)):
            if region.point([size_variable(size) >= least]):
                region = region.within(size_variable(size) >= least)
        return region.smallest() or {}

    def prove(self, case: SampledSizes, _sizes: Sizes, bound: Expr | None) -> list[str]:
        for split in self._splits(case):
            case.needed.clear()
            case.lemmas.clear()
            with suppress(NoCertificate):
                return self._prove_with(case, split, bound)
        raise NoCertificate("no profile of two clusters is seen to attain the ratio")

    def _splits(self, case: SampledSizes) -> list[Expr]:
        """Return the likely numbers of agents in the left cluster: next to a border, or to a rank that a seed reads."""
        borders = [self._k * cut for cut in self._cuts[1:-1]]
        ranks = indices_read(REPORTS, map(on_the_profile, self._rule.seeds))
        splits = [each for border in borders for each in (border - 1, border + 1)]
        splits += [each for rank in ranks for each in (rank, rank + 1)]
        return [*(each for each in splits if case.holds((borders[0] < each) & (each < borders[-1]))), ZERO]

    def _prove_with(self, case: SampledSizes, split: Expr, bound: Expr | None) -> list[str]:
        setting, n = self._setting, self._setting.n
        ends = setting.domain or (Fraction(0), Fraction(1))
        clusters = Runs([ZERO, n], ends[1:]) if split is ZERO else Runs([ZERO, split, n], ends)
        profile = ClusteredProfile(case, clusters, self._total)
        profile.show_valid("rfl")
        paid = profile.cost(self._mechanism(profile, clusters), "cost")
        profile.tactics.append(f"have mine : {setting.applied('paid')} x = {paid.argument} := cost")
        return profile.conclude(profile.cost(self._rival(profile), "best"), paid, bound)

    def _place(self, places: Sequence[Fraction], j: Expr) -> Expr:
        """Return the location of facility j, given a place for each run of facilities."""
        whole = number(places[-1])
        for end, place in reversed(list(zip(self._cuts[1:-1], places, strict=False))):
            whole = ite(j < end, number(place), whole)
        return whole

    def _in_run(self, case: SampledSizes, run: int) -> str:
        """Return the proof that `_place` gives a run's own place, where `low` and `high` say that j is in the run."""
        term = "rfl" if run + 2 == len(self._cuts) else "(if_pos high)"
        for cut in reversed(self._cuts[1 : run + 1]):
            beyond = f"Nat.le_trans {case.need(cut <= self._cuts[run])} low"
            term = f"(Eq.trans (if_neg (Nat.not_lt.mpr ({beyond}))) {term})"
        return term

    def _mechanism(self, profile: ClusteredProfile, clusters: Runs) -> RankService:
        rule, case = self._rule, profile.case
        *seeds, right, left = links_of(rule)
        places = [profile.value(seed.location) for seed in seeds]
        reports = list(profile.reports([seed.location for seed in seeds]))
        places = [
            self._first_step(profile, left, rule.first - 1, places[0], rule.first > 0),
            *places,
            self._first_step(profile, right, self._beyond, places[-1], self._beyond < self._m),
        ]
        levels = [(start, end, *profile.position(start, end)) for start, end in pairwise(clusters.edges)]

        def invariant(j: Expr, y: Expr) -> Expr:
            return y.equals(self._place(places, j))

        def step(link: Link) -> str:
            facts = reports if link.previous is None else [Fact(invariant(link.previous, STEP_NEIGHBOUR), "before")]
            if link.previous is not None:
                facts += _in_a_cluster(link.ranks, levels)
            return case.proof.linear(invariant(link.index, link.location), facts, sizes=[*case.hypotheses, *link.sizes])

        def level(run: int) -> str:
            inside = f"(Nat.lt_of_lt_of_le high {case.need(self._cuts[run + 1] <= self._m)})"
            return f"fun j low high => Eq.trans (all j {inside}) {self._in_run(case, run)}"

        profile.tactics.append(f"have all := {along_the_chain(rule, case.proof, invariant, step, case.hypotheses)}")
        return self._service(case, f"({self._setting.applied('rule')} ({REPORTS}))", places, level)

    def _first_step(self, profile: ClusteredProfile, link: Link, j: Expr, previous: Fraction, exists: Expr) -> Fraction:
        """Return where the first facility on one side stands. If there is none, any place will do."""
        if not profile.case.holds(exists):
            profile.case.need(~exists)
            return previous
        location = substituted(link.location, {STEP_INDEX: j, STEP_NEIGHBOUR: number(previous)}.get)
        return profile.value(location)

    def _rival(self, profile: ClusteredProfile) -> RankService:
        """Return the rival that serves the same blocks, each from its best place."""
        case, k, m = profile.case, self._k, self._m

        def best(j: Expr) -> Fraction:
            offsets = [(k - 1) / 2] if self._total is Total.SOCIAL else [ZERO, k - 1]
            return sum((profile.value(read(REPORTS, k * j + each)) for each in offsets), Fraction(0)) / len(offsets)

        places = [best(j) for j in (*self._cuts[:-2], m - 1)]
        place = f"(fun {STEP_INDEX} : Nat => ({self._place(places, STEP_INDEX)} : Rat))"

        def level(run: int) -> str:
            fits = case.need(self._cuts[run + 1] <= m)
            return f"Level.ofEntries {m} {place} {fits} fun _ low high => {self._in_run(case, run)}"

        allowed = f"equalBlocks_allowed {self._setting.applied('setting')} {m} {k.argument} {place} valid.1 rfl rfl rfl"
        profile.tactics.append(f"have allowed := {allowed}")
        return self._service(case, f"((List.range {m}).map {place})", places, level)

    def _service(
        self, case: SampledSizes, locations: str, places: Sequence[Fraction], level: Callable[[int], str]
    ) -> RankService:
        """Return the service of blocks at these locations. `level` proves that a run of them shares a place."""
        k, m = self._k, self._m
        edges = [k * cut for cut in self._cuts]

        def place(start: Expr, end: Expr) -> tuple[Fraction, str]:
            run = next(index for index, edge in enumerate(edges[1:]) if case.holds(start < edge))
            low, high = self._cuts[run : run + 2]
            stated = f"Level ({locations}[·]!) {low.argument} {high.argument} {number(places[run]).argument}"
            inside = case.need(k * low <= start, end <= k * high, high <= m)
            shown = f"(show {stated} from {level(run)})"
            return places[run], f"(Level.ofEqualBlocks {shown} {m} {k.argument} {inside})"

        pays = f"(inBlocks_paysByRank {self._setting.applied('setting')} x (Eq.refl {locations}))"
        return served_at(pays, edges, place)


def _in_a_cluster(ranks: Sequence[Expr], levels: Sequence[tuple[Expr, Expr, Fraction, str]]) -> Iterator[Fact]:
    for rank, (start, end, place, level) in product(ranks, levels):
        value = read(REPORTS, rank).equals(place)
        yield Fact((start <= rank).implies((rank < end).implies(value)), f"({level} {rank.argument})")
