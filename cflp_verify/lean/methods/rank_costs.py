"""Writes what the proofs about ratios share: each agent's cost by its rank, and the cases of the bound."""

from collections.abc import Callable, Sequence
from functools import reduce

from ..errors import NoCertificate, NotApplicable
from ..expressions import Expr, all_of, any_of, dist, listed, minimum, number
from ..linear.sizes import omega_term
from ..proof import Proof
from ..rule import LeanRule, TreeRule
from ..setting import BoundCase, LeanSetting
from ..views import ViewedRule
from .nearest_feasibility import allowed_draws


def viewed_by_rank(rule: LeanRule, proof: Proof) -> ViewedRule:
    """Return the rule on a view, if an agent's cost depends only on its rank and the sorted reports."""
    if not isinstance(rule, TreeRule):
        raise NotApplicable("the number of facilities is symbolic")
    if rule.reads_by_agent or rule.assignment == "explicit":
        raise NotApplicable("the rule reads or assigns the agents one by one")
    return ViewedRule(rule, proof)


def pays_by_rank(viewed: ViewedRule) -> list[str]:
    """Return for each draw the function from a proof that its locations equal some list to `PaysByRank` of that."""
    setting, proof = viewed.setting, viewed.proof
    if viewed.rule.assignment == "blocks":
        proof.modules.append("RankCosts")
        return [f"inBlocks_paysByRank {setting.applied('setting')} x"] * len(viewed.draws)
    if viewed.rule.assignment == "free":
        proof.modules.append("FreeCosts")
        return ["freely_paysByRank x"] * len(viewed.draws)
    proof.modules.append("NearestCosts")
    given = setting.precondition is not None
    counts = " valid.2.2" if given else ""
    return [f"toNearest_paysByRank ({viewed.use(each)}{counts})" for each in allowed_draws(viewed, given)]


def expected_cost(viewed: ViewedRule, costs: Sequence[Expr], equations: Sequence[str]) -> tuple[Expr, str]:
    """Return what is paid, and the tactic that names this `mine`. Each equation gives the cost of one draw."""
    paid, term = costs[0], equations[0]
    if viewed.rule.is_lottery:
        paid = summed([draw.probability * cost for draw, cost in zip(viewed.draws, costs, strict=True)])
        term = reduce(lambda rest, first: f"(mixture_congr {first} {rest})", reversed(equations), "rfl")
    tactics = f"unfold paid mechanism; rw [{viewed.use('rule_on_view')}]; exact {term}"
    return paid, f"have mine : {viewed.setting.applied('paid')} x = {paid.argument} := by {tactics}"


def summed(addends: Sequence[Expr], zero: Expr = number(0)) -> Expr:  # noqa: B008
    """Return what the sum of this list unfolds to."""
    return reduce(lambda rest, first: first + rest, reversed(addends), zero)


def least_distance(position: Expr, places: Sequence[Expr]) -> Expr:
    """Return what `leastDist` unfolds to."""
    return reduce(lambda rest, first: minimum(first, rest), (dist(position, place) for place in reversed(places)))


def on_the_sites(setting: LeanSetting, places: Sequence[Expr], linear: Callable[[Expr], str]) -> str:
    """Return the proof that facilities may stand at these places."""
    if not setting.sites:
        return "nofun"
    shown = linear(all_of(any_of(map(place.equals, setting.sites)) for place in places))
    return f"(placed_on_sites (ys := {listed(places)}) (given := {listed(setting.sites)}) {shown})"


def block_start(sizes: Sequence[Expr], block: int) -> Expr:
    """Return what `blockStart` unfolds to."""
    return summed(sizes[:block], number(0, "Nat"))


def each_index(terms: Sequence[str]) -> str:
    """Return the proof of `∀ i, i < m → …` from one for each i."""
    whole = "below_zero"
    for index, term in enumerate(terms):
        whole = f"(below_succ {index} {term} {whole})"
    return whole


def by_sizes(proof: Proof, goal: Expr, known: Sequence[Expr] = ()) -> str:
    """Return a term for a comparison of sizes that follows from the setting's conditions and the `known` hypotheses."""
    if (term := omega_term(goal, [*proof.setting.conditions, *known])) is None:
        raise NoCertificate(f"the proof needs {goal}, which does not follow linearly from the sizes")
    proof.modules.append("SizeArith")
    return term


def bullet(tactics: Sequence[str]) -> str:
    return "· " + "\n".join(tactics).replace("\n", "\n  ")


def in_each_case(proof: Proof, cases: list[BoundCase], prove: Callable[[Expr, list[Expr]], list[str]]) -> None:
    """Split a goal about `bound` by its cases. `prove` gives the tactics for one value, where some conditions hold."""

    def tactics(bound: Expr, known: list[Expr]) -> list[str]:
        if bound.op != "if":
            return prove(bound, known)
        (test, then, otherwise), hypothesis = bound.parts, f"branch{len(known)}"
        return [
            f"by_cases {hypothesis} : {test}",
            bullet([f"rw [if_pos {hypothesis}]", *tactics(then, [*known, test])]),
            bullet([f"rw [if_neg {hypothesis}]", *tactics(otherwise, [*known, ~test])]),
        ]

    proof.tactics += ["unfold bound", *tactics(proof.setting.bound(cases), [])]
