"""Bounds the max ratio for every m, by lemma "Max cost of a chain"."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from ..errors import NoCertificate, NotApplicable
from ..expressions import Expr, all_of, read
from ..proof import Fact, Proof
from ..rule import STEP_NEIGHBOUR, ChainRule, LeanRule
from ..setting import BoundCase
from ..views import TRUTH
from .chain_induction import REPORTS, Invariant, Link, along_the_chain, links_of
from .max_cost import RIVAL_COST, require_a_number
from .rank_costs import by_sizes, in_each_case


def max_along_a_chain(rule: LeanRule, proof: Proof, cases: list[BoundCase]) -> None:
    if not isinstance(rule, ChainRule):
        raise NotApplicable("the number of facilities is not symbolic")
    proof.modules.append("ChainMax")
    in_each_case(proof, cases, lambda bound, known: _ChainBound(rule, bound, known).tactics(proof))


@dataclass(frozen=True)
class _ChainBound:
    """The claim that no facility is further than `bound` times the rival's cost from an end of its block."""

    rule: ChainRule
    bound: Expr
    known: list[Expr]

    def tactics(self, proof: Proof) -> list[str]:
        require_a_number(self.bound)
        setting = self.rule.setting
        m, k = setting.m, setting.capacities[0]
        try:
            holds = self._induction(proof, [])
        except NoCertificate:
            holds = self._induction(proof, self._kept_positions())
        arguments = f"{setting.applied('setting')} {m} {k.argument} {self.bound.argument}"
        locations = f"(fun x => {setting.applied('rule')} ({REPORTS}))"
        return [
            f"refine maxRatio_of_blocks {arguments} {locations} rfl rfl {by_sizes(proof, (m > 0) & (k > 0))}"
            " fun x o C view narrow => ?_",
            f"have all := {holds}",
            "exact fun j lt => (all j lt).1",
        ]

    def _ends(self, j: Expr) -> tuple[Expr, Expr]:
        (k,) = self.rule.setting.capacities
        return TRUTH.at(j * k), TRUTH.at(j * k + k - 1)

    def _invariant(self, positions: Sequence[Invariant], j: Expr, y: Expr) -> Expr:
        (first, last), reach = self._ends(j), self.bound * RIVAL_COST
        return ((y <= first + reach) & (last <= y + reach)) & all_of(each(j, y) for each in positions)

    def _induction(self, proof: Proof, positions: Sequence[Invariant]) -> str:
        invariant = partial(self._invariant, positions)
        return along_the_chain(
            self.rule, proof, invariant, partial(self._step, proof, invariant, invariant), self.known
        )

    def _step(self, proof: Proof, assumed: Invariant, shown: Invariant, link: Link) -> str:
        setting = self.rule.setting
        facts = [] if link.previous is None else [Fact(assumed(link.previous, STEP_NEIGHBOUR), "before")]
        for rank in link.ranks:
            same = read(REPORTS, rank).equals(TRUTH.at(rank))
            facts.append(Fact((rank < setting.n).implies(same), f"(view.same {rank.argument})"))
        seeds = [self.rule.first + index for index in range(len(self.rule.seeds))]
        for j in seeds if link.previous is None else (link.index, link.previous):
            first, last = self._ends(j)
            facts.append(Fact((j < setting.m).implies(last <= first + 2 * RIVAL_COST), f"(narrow {j.argument})"))
        return proof.linear(shown(link.index, link.location), facts, TRUTH.ascending, [*self.known, *link.sizes])

    def _kept_positions(self) -> list[Invariant]:
        """Return the comparisons of a facility with an end of its block that hold all along one side of the seeds."""

        def candidate(rightward: bool, end: int, after: bool, j: Expr, y: Expr) -> Expr:
            side = self.rule.first + len(self.rule.seeds) <= j + 1 if rightward else j <= self.rule.first
            return side.implies(self._ends(j)[end] <= y if after else y <= self._ends(j)[end])

        both = (False, True)
        kept: list[Invariant] = [
            partial(candidate, side, end, after) for side in both for end in (0, 1) for after in both
        ]
        while len(survivors := [each for each in kept if self._is_kept(kept, each)]) < len(kept):
            kept = survivors
        return kept

    def _is_kept(self, assumed: Sequence[Invariant], shown: Invariant) -> bool:
        try:
            for link in links_of(self.rule):
                self._step(Proof(self.rule.setting), partial(self._invariant, assumed), shown, link)
        except NoCertificate:
            return False
        return True
