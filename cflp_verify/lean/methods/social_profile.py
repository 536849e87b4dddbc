"""Writes what the proofs about the social cost share: facts about one sorted profile, and about who pays what."""

from collections.abc import Sequence
from itertools import pairwise, permutations

from ..errors import NotApplicable
from ..expressions import Expr, indices_read, listed, name, number, reading
from ..linear.sizes import is_about_sizes
from ..proof import Fact, Proof
from ..rule import LeanRule, TreeRule
from ..size_cases import SizeCase, point_with
from ..translation import BY_AGENT, SORTED, meaning
from .nearest_feasibility import nearest_feasible_term


def on_profile(expression: Expr) -> Expr:
    """Return the expression with the sorted reports of the profile `x` as unknowns."""
    return reading(expression, SORTED, _report)


class ProfileFacts:
    """Linear arithmetic about the profile `x`, of which Lean has the hypothesis `profile`, in one case of the sizes."""

    def __init__(self, case: SizeCase) -> None:
        self.case = case
        self.setting = case.proof.setting

    def shows(self, goal: Expr) -> bool:
        known = [fact.proposition for fact in self._facts([goal])]
        known += [*self.setting.conditions, *self.case.linear_hypotheses]
        return point_with([*map(meaning, known), ~meaning(on_profile(goal))]) is None

    def proves(self, goal: Expr, further: Sequence[Fact] = ()) -> str:
        facts = self._facts([goal, *(fact.proposition for fact in further)])
        facts += [Fact(on_profile(fact.proposition), fact.term) for fact in further]
        return self.case.proof.linear(on_profile(goal), facts, None, self.case.linear_hypotheses)

    def _facts(self, about: Sequence[Expr]) -> list[Fact]:
        setting, facts = self.setting, []
        given = [each for each in [setting.precondition] if each is not None and not indices_read(BY_AGENT, [each])]
        ranks = [rank for rank in indices_read(SORTED, [*about, *given]) if self.case.entails(rank < setting.n)]
        for low, high in self._ordered(ranks):
            term = f"(sorted_ascendsBelow (n := {setting.n}) profile.1 {low.argument} {high.argument} (by omega))"
            facts.append(Fact(_report(low) <= _report(high), term))
        if setting.domain:
            left, right = map(number, setting.domain)
            arguments = f"profile {setting.n.argument} {left.argument} {right.argument} ⟨rfl, rfl⟩"
            for rank in ranks:
                term = f"(sorted_inDomain {arguments} {rank.argument} (by omega))"
                facts.append(Fact((left <= _report(rank)) & (_report(rank) <= right), term))
        for each in map(on_profile, given):
            facts.append(Fact(each, f"(of_decide_eq_true (p := {each}) profile.2.2)"))
        facts += [Fact(each, f"given{i}") for i, each in enumerate(setting.conditions) if not is_about_sizes(each)]
        return facts

    def _ordered(self, ranks: Sequence[Expr]) -> list[tuple[Expr, Expr]]:
        if all(rank.op == "number" for rank in ranks):
            return list(pairwise(sorted(ranks, key=lambda rank: rank.data)))
        return [(low, high) for low, high in permutations(ranks, 2) if self.case.entails(low <= high)]


def _report(rank: Expr) -> Expr:
    return name(f"sorted x {rank.argument}")


def tree_by_rank(rule: LeanRule) -> TreeRule:
    """Return the rule, if it has a numeric m, reads only ranks, and leaves the assignment to a rule."""
    if not isinstance(rule, TreeRule):
        raise NotApplicable("the number of facilities is symbolic")
    if rule.reads_by_agent or rule.assignment == "explicit":
        raise NotApplicable("the social cost is bounded only for rules that read ranks and do not assign the agents")
    return rule


def contiguous_rivals(rule: TreeRule, proof: Proof) -> tuple[list[Expr], str]:
    """Return the capacities that bind a rival, and a term for `RunsSuffice` with them."""
    setting, m = rule.setting, len(rule.setting.capacities)
    if rule.assignment == "free":
        proof.modules.append("SocialFree")
        return [setting.n] * m, f"(runsSuffice_chosen {setting.applied('setting')} {m - 1} rfl)"
    return setting.capacities, f"(runsSuffice_imposed {setting.applied('setting')})"


def feasibility(rule: TreeRule, proof: Proof) -> list[str]:
    """Return the tactic that gives the hypothesis `feasible`, if the rule's costs depend on it."""
    if rule.assignment != "nearest":
        return []
    setting = rule.setting.applied("setting")
    allowed = f"{setting}.{'AllowsLottery' if rule.is_lottery else 'Allows'}"
    return [f"have feasible : Feasible {setting} {allowed} {rule.mechanism} := {nearest_feasible_term(rule, proof)}"]


def written_out(rule: TreeRule, equation: str) -> list[str]:
    """Return tactics that put the rule's value at `x` into the goal, and into `allowed` if there is `feasible`."""
    if rule.assignment != "nearest":
        return [f"rw [mechanism, {equation}]"]
    return ["have allowed := feasible x profile", f"rw [mechanism, {equation}] at allowed ⊢"]


def pays_least(rule: TreeRule, proof: Proof, locations: Sequence[Expr], allowed: str) -> str:
    """Return a term for `PaysLeast`. `allowed` proves that the outcome is, which only the nearest rule needs."""
    places = listed(map(on_profile, locations))
    if rule.assignment == "free":
        return f"(paysLeast_freely x {places})"
    if rule.assignment == "nearest":
        proof.modules.append("SocialNearest")
        return f"(paysLeast_toNearest (locations := {places}) {allowed})"
    proof.modules.append("SocialBlocks")
    setting = rule.setting
    room = f"(Nat.le_trans (Nat.le_of_eq profile.1) (show {setting.n} ≤ {setting.capacities[0]} by omega))"
    return f"(paysLeast_inBlocks (s := {setting.applied('setting')}) _ {on_profile(locations[0]).argument} rfl {room})"
