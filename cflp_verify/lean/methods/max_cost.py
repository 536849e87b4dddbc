"""Bounds the max ratio of a rule that reads only ranks, by lemma "Contiguous rivals".

A rival of max cost `C` covers the sorted reports with runs. Each draw of the rule has one agent who is worst off.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate

from ..errors import NoCertificate
from ..expressions import Expr, any_of, dist, indices_read, listed, name, number
from ..linear.rows import constant
from ..linear.sizes import omega_proves
from ..proof import Fact, Proof
from ..rule import LeanRule
from ..setting import BoundCase
from ..views import TRUTH, ViewedRule
from .rank_costs import (
    block_start,
    bullet,
    by_sizes,
    expected_cost,
    in_each_case,
    least_distance,
    pays_by_rank,
    viewed_by_rank,
)

RIVAL_COST = name("C")
_MOST_UNEQUAL = 4  # facilities whose capacities differ, since each order of them is a case


def max_by_covers(rule: LeanRule, proof: Proof, cases: list[BoundCase]) -> None:
    viewed = viewed_by_rank(rule, proof)
    proof.modules.append("Covers")
    if rule.assignment == "free":
        proof.modules.append("FreeCovers")
        proof.tactics.append("refine maxRatio_chosen rfl ?_")
    in_each_case(proof, cases, partial(_within, viewed))


def require_a_number(bound: Expr) -> None:
    if constant(bound) is None:
        raise NoCertificate("a bound on the max ratio is certified only if each of its cases is a number")


def _within(viewed: ViewedRule, bound: Expr, known: list[Expr]) -> list[str]:
    require_a_number(bound)
    setting = viewed.setting
    orders, every_order = _orders(setting.capacities)
    size = f"{setting.n.argument} rfl {by_sizes(viewed.proof, setting.n > 0)}"
    tactics = [
        f"refine maxRatio_of_covers {size} {listed(map(listed, orders))} ({every_order})"
        " fun x o C valid view nonneg cover => ?_",
        "have counts := valid.2.2",
    ]
    draws = range(len(viewed.draws))
    placed = [f"(Eq.refl ({listed(map(TRUTH.of, draw.locations))} : List Rat))" for draw in viewed.draws]
    for index, pays in enumerate(pays_by_rank(viewed)):
        worst = f"({pays} {placed[index]}).worstIn view (fun _ _ => Rat.abs_nonneg) {size}"
        tactics.append(f"obtain ⟨M{index}, r{index}, _, worst{index}, paid{index}⟩ := {worst}")
    paid, mine = expected_cost(viewed, [name(f"M{index}") for index in draws], [f"worst{index}" for index in draws])
    facts = [Fact(RIVAL_COST >= 0, "nonneg"), *viewed.precondition()]
    facts += [fact for index in draws for fact in _worst_off(viewed, index)]
    known = [*known, *(name(f"r{index}", "Nat") < setting.n for index in draws)]
    tactics += [mine, "rw [mine]", f"rcases cover with {'cover | ' * len(orders)}⟨⟨⟩⟩"]
    return tactics + [bullet(_against(viewed, order, paid <= bound * RIVAL_COST, facts, known)) for order in orders]


def _orders(capacities: Sequence[Expr]) -> tuple[list[list[Expr]], str]:
    """Return the orders of the capacities as `everyOrder` lists them, and the proof that there are no others."""
    if len(set(capacities)) == 1:
        return [list(capacities)], f"mem_onlyOrder {len(capacities)} {capacities[0].argument}"
    if len(capacities) > _MOST_UNEQUAL:
        raise NoCertificate(f"the max ratio is certified for at most {_MOST_UNEQUAL} unequal capacities")
    orders: list[list[Expr]] = [[]]
    for capacity in reversed(capacities):
        orders = [[*order[:at], capacity, *order[at:]] for order in orders for at in range(len(order) + 1)]
    return orders, f"mem_everyOrder {listed(capacities)}"


def _worst_off(viewed: ViewedRule, index: int) -> Iterator[Fact]:
    """Yield what the worst-off agent of a draw pays."""
    cost, rank = name(f"M{index}"), name(f"r{index}", "Nat")
    places, capacities = [TRUTH.of(each) for each in viewed.draws[index].locations], viewed.setting.capacities
    if viewed.rule.assignment != "blocks":
        yield Fact(cost.equals(least_distance(TRUTH.at(rank), places)), f"paid{index}")
        return
    for block, place in enumerate(places):
        inside = (block_start(capacities, block) <= rank) & (rank < block_start(capacities, block + 1))
        served = f"served_in_block {listed(capacities)} {listed(places)} {block} paid{index}"
        yield Fact(inside.implies(cost.equals(dist(TRUTH.at(rank), place))), f"({served})")


def _against(viewed: ViewedRule, order: list[Expr], goal: Expr, facts: list[Fact], known: list[Expr]) -> list[str]:
    """Return the tactics for a rival whose capacities stand in this order. Its run j ends at `bj`, served at `zj`."""
    setting, proof, runs = viewed.setting, viewed.proof, range(len(order))
    pattern = "".join(f"b{j}, z{j}, ⟨_, _⟩, site{j}, near{j}, " for j in runs)
    ends = [name(f"b{j}", "Nat") for j in runs]
    starts = [number(0, "Nat"), *ends[:-1]]
    sizes = [each for a, b, c in zip(starts, ends, order, strict=True) for each in (a <= b, b <= a + c)]
    sizes.append(ends[-1].equals(setting.n))
    tactics = [f"obtain ⟨{pattern}last⟩ := cover", f"replace last : {sizes[-1]} := last"]
    ends, equations = _known_ends(viewed, order, ends, [*known, *sizes])
    tactics += [f"have end{index} := {by_sizes(proof, each, [*known, *sizes])}" for index, each in enumerate(equations)]
    if equations:
        tactics.append(f"subst {' '.join(str(each.parts[0]) for each in equations)}")
    facts, sizes = list(facts), []
    for j, (a, b) in enumerate(zip([starts[0], *ends[:-1]], ends, strict=True)):
        z = name(f"z{j}")
        sizes += [a <= b, b <= a + order[j]]
        near = (z - RIVAL_COST <= TRUTH.at(a)) & (TRUTH.at(b - 1) <= z + RIVAL_COST)
        facts.append(Fact((a < b).implies(near), f"near{j}"))
        if setting.sites:
            on_site = f"(somePlace_of_mem (site{j} {listed(setting.sites)} rfl))"
            facts.append(Fact(any_of(map(z.equals, setting.sites)), on_site))
    facts += viewed.in_domain(TRUTH, indices_read(TRUTH.sequence, [fact.proposition for fact in facts]))
    return [*tactics, f"exact {proof.linear(goal, facts, TRUTH.ascending, [*known, *sizes])}"]


def _known_ends(
    viewed: ViewedRule, order: list[Expr], ends: list[Expr], known: list[Expr]
) -> tuple[list[Expr], list[Expr]]:
    """Return the ends of the runs, with their values where the sizes fix them, and the equations that say so."""
    setting = viewed.setting
    capacities = dict(zip(setting.capacities, setting.problem.symbolic_setting.capacities, strict=True))
    full = [*map(setting.translate.size, accumulate(capacities[each] for each in order[:-1])), setting.n]
    values = [
        value if omega_proves(end.equals(value), [*setting.conditions, *known]) else end
        for end, value in zip(ends, full, strict=True)
    ]
    return values, [end.equals(value) for end, value in zip(ends, values, strict=True) if value is not end]
