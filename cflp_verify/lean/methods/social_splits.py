"""Bounds the social ratio at fixed sizes, against each way in which a contiguous rival can split the agents."""

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from itertools import accumulate, islice

from ...model.outcome import Draw
from ..errors import NoCertificate, NotApplicable
from ..expressions import Expr, any_of, dist, listed, minimum, name, number, read
from ..proof import Fact, Proof
from ..rule import LeanRule, TreeRule
from ..setting import BoundCase
from ..size_cases import SizeCase
from ..translation import SORTED
from .social_profile import (
    ProfileFacts,
    contiguous_rivals,
    feasibility,
    on_profile,
    pays_least,
    tree_by_rank,
    written_out,
)

_MOST_DISTANCES = 600  # in all the comparisons together
_MOST_CHARACTERS = 250_000  # of their proofs, which Lean then reads in about half a minute
_TOO_LARGE = "there are too many agents and rivals to compare them one by one"


def social_by_splits(rule: LeanRule, proof: Proof, cases: list[BoundCase]) -> None:
    """Prove the bound by one linear argument for each list of sizes that a rival's runs can have."""
    tree, setting = tree_by_rank(rule), rule.setting
    if setting.sizes:
        raise NotApplicable("with symbolic sizes, the social ratio is certified only for deterministic rules")
    draws, n, m = tree.draws(), int(setting.n.data), len(setting.capacities)
    if any(draw.probability.op != "number" or draw.probability.data <= 0 for draw in draws):
        raise NoCertificate("the probabilities are not constant")
    capacities, rivals = contiguous_rivals(tree, proof)
    most = _MOST_DISTANCES // (n * len(draws) * (1 if rule.assignment == "blocks" else m))
    splits = list(islice(_splits(n, [int(each.data) for each in capacities]), most + 1))
    if len(splits) > most:
        raise NoCertificate(_TOO_LARGE)
    splits = sorted(set(splits))
    locations = dict.fromkeys(location for draw in draws for location in draw.locations)
    places = {each: name(f"place{index}") if each.op != "read" else each for index, each in enumerate(locations)}
    paid = _paid(tree, draws, places)
    proof.modules.append("SocialSplits")
    sizes = f"{m} {n} {listed(capacities)} ⟨rfl, rfl, rfl⟩ {listed(map(listed, splits))}"
    proof.tactics += [
        *feasibility(tree, proof),
        "unfold bound",
        f"refine socialRatio_of_splits {rivals} {sizes} (by decide +kernel) fun x z profile onSites => ?_",
        *(f"let {place} : Rat := {on_profile(each)}" for each, place in places.items() if place is not each),
        f"refine ⟨{paid}, ?_, ?_⟩",
        "· " + "\n  ".join(["unfold paid", *_payment(tree, proof, draws)]),
    ]
    facts = ProfileFacts(SizeCase(proof))
    sides, written = list(_sides(facts, n, places)), 0
    for split in splits:
        comparison = _comparison(facts, sides, paid, setting.bound(cases), split)
        if (written := written + len(comparison)) > _MOST_CHARACTERS:
            raise NoCertificate(_TOO_LARGE)
        proof.tactics.append(f"refine List.forall_mem_cons.mpr ⟨{comparison}, ?_⟩")
    proof.tactics.append("exact List.forall_mem_nil _")


def _splits(n: int, capacities: list[int]) -> Iterator[tuple[int, ...]]:
    """Yield what `splitsOf` lists in Lean."""
    if not capacities:
        yield ()
    for capacity in dict.fromkeys(capacities):
        others = capacities.copy()
        others.remove(capacity)
        for size in range(max(0, n - sum(others)), min(capacity, n) + 1):
            yield from ((size, *rest) for rest in _splits(n - size, others))


def _sum(addends: Sequence[Expr]) -> Expr:
    return reduce(lambda rest, first: first + rest, reversed(addends), number(0))


def _comparison(facts: ProfileFacts, sides: list[Fact], paid: Expr, ratio: Expr, sizes: Sequence[int]) -> str:
    """Return the term for `paid ≤ ratio * runsCost …`. Without sites, a run costs at least its nested widths."""
    runs = [range(end - size, end) for size, end in zip(sizes, accumulate(sizes), strict=True)]
    if not (sites := facts.setting.sites):
        widths = [[read(SORTED, run[-1 - i]) - read(SORTED, run[i]) for i in range(len(run) // 2)] for run in runs]
        return f"le_runsCost (by decide +kernel) {facts.proves(paid <= ratio * _sum([*map(_sum, widths)]), sides)}"
    facts.case.proof.modules.append("SortedView")
    places = [name(f"z {j}") for j in range(len(runs))]
    on_sites = [
        Fact(any_of(map(place.equals, sites)), f"(somePlace_of_mem (onSites {j} (by omega) {listed(sites)} rfl))")
        for j, place in enumerate(places)
    ]
    costs = [_sum([dist(read(SORTED, rank), place) for rank in run]) for place, run in zip(places, runs, strict=True)]
    return facts.proves(paid <= ratio * _sum(costs), [*sides, *on_sites])


def _distance(rank: int, place: Expr) -> Expr:
    """Return the distance as an unknown. `_sides` bounds it with fewer cases than its definition has."""
    return name(str(on_profile(dist(read(SORTED, rank), place))))


def _sides(facts: ProfileFacts, n: int, places: Mapping[Expr, Expr]) -> Iterator[Fact]:
    """Yield what each place stands for, and how far each agent is from it."""
    for location, place in places.items():
        if place is not location:
            yield Fact(place.equals(location), f"(Eq.refl {place})")
        for rank in range(n):
            report, distance = read(SORTED, rank), _distance(rank, place)
            arguments = " ".join(on_profile(each).argument for each in (report, place))
            left = (report <= place).implies(distance <= place - report)
            if facts.shows(location <= report):
                yield Fact((place <= report).implies(distance <= report - place), f"(dist_if_right {arguments})")
            elif facts.shows(report <= location):
                yield Fact(left, f"(dist_by_side {arguments}).1")
            else:
                right = (~(report <= place)).implies(distance <= report - place)
                yield Fact(left & right, f"(dist_by_side {arguments})")


def _paid(rule: TreeRule, draws: Sequence[Draw[Expr]], places: Mapping[Expr, Expr]) -> Expr:
    """Return the mechanism's cost, in the shape to which the lemmas of `_payment` unfold."""
    setting = rule.setting
    blocks = [j for j, capacity in enumerate(setting.capacities) for _ in range(int(capacity.data))]

    def pays(rank: int, locations: Sequence[Expr]) -> Expr:
        distances = [_distance(rank, places[location]) for location in locations]
        if rule.assignment == "blocks":
            return distances[blocks[rank]]
        return reduce(lambda rest, first: minimum(first, rest), reversed(distances))

    costs = [_sum([pays(rank, draw.locations) for rank in range(int(setting.n.data))]) for draw in draws]
    return (
        _sum([draw.probability * cost for draw, cost in zip(draws, costs, strict=True)])
        if rule.is_lottery
        else costs[0]
    )


def _payment(rule: TreeRule, proof: Proof, draws: Sequence[Draw[Expr]]) -> list[str]:
    """Return the tactics which show that the mechanism's cost is at most `_paid`."""
    if not rule.is_lottery:
        return [*written_out(rule, "rule_eq"), f"exact {_cost_of(rule, proof, proof.locations(rule), 'allowed')}"]
    proof.modules.append("SocialLottery")
    call = " ".join(map(str, ["rule", *rule.setting.variables, SORTED]))
    lottery = listed(f"({draw.probability}, {listed(draw.locations)})" for draw in draws)
    proof.lemmas.append(
        f"theorem rule_draws{rule.setting.binders} ({SORTED} : Nat → Rat) : {call} = {lottery} := by\n"
        "  simp only [rule, ite_first_draw, ite_cons, ite_self]"
    )
    tactics, member = written_out(rule, "rule_draws"), ".head _"
    for draw in draws:
        allowed = f"((allowed.2 _ ({member})).resolve_left (show ({draw.probability} : Rat) ≠ 0 by decide +kernel)).2"
        chance = f"(show (0 : Rat) ≤ {draw.probability} by decide +kernel)"
        tactics.append(f"refine expectation_cons_le {chance} {_cost_of(rule, proof, draw.locations, allowed)} ?_")
        member = f".tail _ ({member})"
    return [*tactics, "exact expectation_nil_le"]


def _cost_of(rule: TreeRule, proof: Proof, locations: Sequence[Expr], allowed: str) -> str:
    size = f"(show x.length = {rule.setting.n} from profile.1)"
    if rule.assignment != "blocks":
        return f"(PaysLeast.socialCost_le {pays_least(rule, proof, locations, allowed)} {size} (List.cons_ne_nil _ _))"
    proof.modules.append("SocialBlocks")
    return f"(socialCost_inBlocks {rule.setting.applied('setting')} {size} {listed(map(on_profile, locations))})"
