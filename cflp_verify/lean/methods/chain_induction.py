"""Proves that something holds of every facility of a chain, by lemma "Invariants"."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from ..expressions import Expr, indices_read, listed, read, reading
from ..proof import Fact, Proof
from ..rule import STEP_INDEX, STEP_NEIGHBOUR, ChainRule
from ..translation import SORTED
from .rank_costs import by_sizes, each_index

REPORTS = "sorted x"
Invariant = Callable[[Expr, Expr], Expr]  # of a facility's index and its location


@dataclass(frozen=True)
class Link:
    """A seed or a step: where it puts the facility with this `index`, given the `previous` one, if there is one.

    The `bounds` on the index are hypotheses. Each of the `products` is an order of two indices, multiplied by k.
    """

    index: Expr
    location: Expr
    previous: Expr | None
    bounds: list[Expr]
    products: list[Fact]

    @property
    def sizes(self) -> list[Expr]:
        return [*self.bounds, *(fact.proposition for fact in self.products)]

    @property
    def ranks(self) -> list[Expr]:
        return indices_read(REPORTS, [self.location])


def on_the_profile(expression: Expr) -> Expr:
    return reading(expression, SORTED, lambda rank: read(REPORTS, rank))


def times_capacity(rule: ChainRule, low: Expr, high: Expr) -> Fact:
    """Return that k keeps the order of two numbers, which `omega` does not know."""
    (k,) = rule.setting.capacities
    return Fact(
        (low <= high).implies(k * low <= k * high),
        f"(@Nat.mul_le_mul_left {low.argument} {high.argument} {k.argument})",
    )


def stated(facts: Iterable[Fact]) -> list[str]:
    return [f"have : {fact.proposition} := {fact.term}" for fact in facts]


def links_of(rule: ChainRule) -> list[Link]:
    """Return the seeds, the step to the right, and the step to the left."""
    j, first, m = STEP_INDEX, rule.first, rule.setting.m
    beyond = first + len(rule.seeds)

    def products(*pairs: tuple[Expr, Expr]) -> list[Fact]:
        return [times_capacity(rule, *pair) for pair in ((beyond, m), *pairs)]

    rightward = products((beyond, j), (j, beyond), (beyond + 1, j), (j + 1, m))
    leftward = products((j + 1, first), (first, j + 1), (j + 2, first))
    return [
        *(Link(first + index, on_the_profile(seed), None, [], products()) for index, seed in enumerate(rule.seeds)),
        Link(j, on_the_profile(rule.right), j - 1, [beyond <= j, j < m], rightward),
        Link(j, on_the_profile(rule.left), j + 1, [j < first], leftward),
    ]


def along_the_chain(
    rule: ChainRule, proof: Proof, invariant: Invariant, prove: Callable[[Link], str], known: Sequence[Expr]
) -> str:
    """Return a term for `∀ j, j < m → invariant j (rule (sorted x))[j]!`.

    `prove` gives the term for one link, in which `before` is the invariant of the previous facility.
    """

    def term(link: Link) -> str:
        bounds = "".join(f"(_ : {each}) " for each in link.bounds)
        body = f"by {'; '.join(stated(link.products))}; exact {prove(link)}"
        return f"({body})" if link.previous is None else f"(fun {STEP_INDEX} {STEP_NEIGHBOUR} {bounds}before => {body})"

    proof.modules += ["ChainHolds", "RankCosts"]
    *seeds, right, left = map(term, links_of(rule))
    steps = " ".join(f"({rule.setting.applied(step)} ({REPORTS}))" for step in ("stepRight", "stepLeft"))
    holds = f"(fun {STEP_INDEX} {STEP_NEIGHBOUR} => {invariant(STEP_INDEX, STEP_NEIGHBOUR)})"
    chain = f"(m := {rule.setting.m}) (first := {rule.first}) {listed(map(on_the_profile, rule.seeds))} {steps}"
    fits = by_sizes(proof, rule.first < rule.setting.m, known)
    return "\n  ".join(
        [f"(outward_holds {chain} {holds} (Nat.succ_pos _) {fits}", each_index(seeds), right, f"{left})"]
    )
