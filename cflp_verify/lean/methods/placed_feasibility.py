"""Proves that a rule is feasible where the agents fill blocks or choose freely, so that only its locations matter."""

from collections.abc import Sequence
from functools import reduce

from ..bands import path_by_path, require_bands, total
from ..branches import Draws
from ..errors import NoCertificate
from ..expressions import Expr, any_of, listed, number
from ..known import Known, conjoined, on_a_profile
from ..proof import Proof
from ..rule import LeanRule, TreeRule


def placed_is_feasible(rule: LeanRule, proof: Proof) -> None:
    require_bands(rule)
    known, setting = on_a_profile(proof), rule.setting.applied("setting")
    proof.modules.append("PlacedLottery" if rule.is_lottery else "Placed")
    allowed = f"fun _ placed => {_allowed(rule, known)} placed.1 placed.2"
    single = "freely" if rule.assignment == "free" else f"inBlocks {setting}"
    proof.tactics += [
        f"have allowed : ∀ l, {setting}.Places l → {setting}.Allows ({single} positions l) := {allowed}",
        f"refine {'lottery_allowed allowed' if rule.is_lottery else 'allowed _'} ?_",
    ]
    if not isinstance(rule, TreeRule):
        if rule.setting.sites:
            raise NoCertificate("sites are not certified for every m")
        proof.modules.append("OutwardAt")
        proof.tactics.append("exact places_anywhere rfl (outward_length.trans List.length_replicate.symm)")
    elif rule.is_lottery:
        proof.tactics += path_by_path(rule, known, f"{setting}.PlacesEach", _places_each)
    else:
        proof.tactics += path_by_path(
            rule, known, f"{setting}.Places", lambda known, draws: [f"exact {places(known, draws[0].locations)}"]
        )


def _allowed(rule: LeanRule, known: Known) -> str:
    """Return the lemma that the assignment is allowed, applied to the proof that there is room for all."""
    setting = rule.setting
    if rule.assignment == "free":
        if any(capacity is not setting.n for capacity in setting.capacities):
            raise NoCertificate("free choice is certified only where each facility has room for exactly n agents")
        known.proof.modules.append("LeastDist")
        return "freely_allowed valid.1 rfl"
    known.proof.modules.append("BlocksAllowed")
    if setting.every_m:
        return "inBlocks_allowed valid.1 (Nat.le_of_eq ((Nat.mul_comm _ _).trans List.sum_replicate_nat.symm))"
    return f"inBlocks_allowed valid.1 {known.omega(setting.n <= total(setting.capacities))}"


def places(known: Known, locations: Sequence[Expr]) -> str:
    if not (sites := known.proof.setting.sites):
        return "places_anywhere rfl rfl"
    on_sites = [known.linear(any_of(map(location.equals, sites))) for location in locations]
    return f"places_on {listed(sites)} rfl rfl ⟨{', '.join(on_sites)}, trivial⟩"


def _places_each(known: Known, draws: Draws) -> list[str]:
    chances = reduce(lambda rest, draw: draw.probability + rest, reversed(draws), number(0))
    each = [[f"exact ⟨{known.linear(draw.probability >= 0)}, {places(known, draw.locations)}⟩"] for draw in draws]
    return [f"refine ⟨{known.linear(chances.equals(1))}, ?_⟩", *conjoined(each)]
