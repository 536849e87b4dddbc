"""Proves that the locations ascend, and that each agent is served by a nearest facility."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from ...model.outcome import Draw
from ..bands import band_starts, bands_term, path_by_path
from ..branches import Draws
from ..claims import has_property
from ..errors import NotApplicable
from ..expressions import Expr, dist, minimum, read
from ..known import Known, below, conjoined, on_a_profile
from ..links import chain_borders
from ..proof import Fact, Proof
from ..rule import ChainRule, LeanRule, TreeRule
from ..translation import SORTED
from .nearest_feasibility import nearest_feasible_term


def ascending_by_neighbours(rule: LeanRule, proof: Proof) -> None:
    """Compare each location with the next."""
    if rule.assignment == "explicit":
        raise NotApplicable("the rule assigns the agents itself")
    known = on_a_profile(proof)
    proof.modules.append("Ascents")

    def in_order(known: Known, left: Expr, right: Expr) -> list[str]:
        return [f"exact {known.linear(left <= right)}"]

    def ascend(known: Known, locations: Sequence[Expr]) -> list[str]:
        steps = below([in_order(known, *pair) for pair in pairwise(locations)])
        return [f"refine pairwise_of_steps (m := {len(locations)}) rfl ?_", *steps]

    if isinstance(rule, ChainRule):
        steps = chain_borders(rule, known, "(fun _ a b => a ≤ b)", lambda known, _, *pair: in_order(known, *pair))
        proof.tactics += ["refine pairwise_of_steps outward_length ?_", *steps]
    else:
        assert isinstance(rule, TreeRule)
        proof.tactics += _in_every_draw(rule, known, "(List.Pairwise (α := Rat) (· ≤ ·))", ascend)


def serves_nearest_in_blocks(rule: LeanRule, proof: Proof) -> None:
    """Show that the two agents at each border prefer their own facility to the other's."""
    if rule.assignment != "blocks":
        raise NotApplicable("the agents do not fill blocks")
    known, setting = on_a_profile(proof), rule.setting.applied("setting")
    proof.modules.append("NearestBlocks")
    proof.tactics.append(f"have bands := {bands_term(rule, proof)}")
    lemma = "refine servesNearest_inBlocks valid.1 bands"

    def serves(known: Known, locations: Sequence[Expr]) -> list[str]:
        borders = zip(band_starts(rule)[1:-1], pairwise(locations), strict=True)
        return [f"{lemma} rfl ?_", *below([_parts(known, rank, *pair) for rank, pair in borders])]

    if isinstance(rule, ChainRule):
        borders = chain_borders(rule, known, f"(Parts {rule.setting.n.argument} {SORTED})", _parts)
        proof.tactics += [f"{lemma} outward_length ?_", *borders]
    else:
        assert isinstance(rule, TreeRule)
        holds = f"(fun l => (inBlocks {setting} positions l).ServesNearest positions)"
        proof.tactics += _in_every_draw(rule, known, holds, serves)


def serves_nearest_by_choice(rule: LeanRule, proof: Proof) -> None:
    """Appeal to the assignment rule itself, which under `nearest` must be feasible."""
    drawn = "List.forall_mem_map.mpr fun d member chance => " if rule.is_lottery else ""
    if rule.assignment == "free":
        proof.modules.append("NearestFreely")
        proof.tactics.append(f"exact fun x _ => {drawn}servesNearest_freely x _")
        return
    feasible, allowed = nearest_feasible_term(rule, proof), "feasible x valid"
    if rule.is_lottery:
        allowed = f"((List.forall_mem_map.mp ({allowed}).2 d member).resolve_left (Rat.ne_of_gt chance)).2"
    proof.modules.append("NearestService")
    proof.tactics += [
        f"have feasible : {has_property(rule, 'feasible').text} := {feasible}",
        f"exact fun x valid => {drawn}fun _ lt => (toNearest_serves ({allowed}) lt).2",
    ]


def _parts(known: Known, rank: Expr, left: Expr, right: Expr) -> list[str]:
    """Return the tactics that prove `Parts`."""
    n = known.proof.setting.n
    last, first = read(SORTED, minimum(rank, n) - 1), read(SORTED, rank)
    after = (rank < n).implies(dist(first, right) <= dist(first, left))
    return [f"exact {known.linear((left <= right) & ((dist(last, left) <= dist(last, right)) & after))}"]


def _in_every_draw(
    rule: TreeRule, known: Known, holds: str, prove: Callable[[Known, Sequence[Expr]], list[str]]
) -> list[str]:
    """Return the tactics that prove a predicate of the locations, in every outcome that may be drawn."""
    if not rule.is_lottery:
        return path_by_path(rule, known, holds, lambda known, draws: prove(known, draws[0].locations))

    def if_drawn(known: Known, draw: Draw[Expr]) -> list[str]:
        chance = Fact(draw.probability > 0, "chance")
        return [f"intro (chance : {chance.proposition})", *prove(known.assuming(chance), draw.locations)]

    def on_path(known: Known, draws: Draws) -> list[str]:
        return conjoined([if_drawn(known, draw) for draw in draws])

    each = f"(fun d : Rat × List Rat => 0 < d.1 → {holds} d.2)"
    opening = f"refine List.forall_mem_map.mpr (Each.all (p := {each}) ?_)"
    return [opening, *path_by_path(rule, known, f"(Each {each})", on_path)]
