"""Proves that a rule of the sorted reports is truthful, where the agents fill blocks or choose freely."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce

from ..bands import (
    POSITION,
    band_starts,
    bands_term,
    on_reports,
    path_by_path,
    pays_term,
    price,
    require_bands,
    require_ranks,
)
from ..branches import Draws
from ..errors import NoCertificate, NotApplicable
from ..expressions import Expr, dist, indices_read, listed, name, number, read
from ..known import ASCENDING, NAMING_REPORTS, Joined, Known, below, bullets, conjoined, rewriting
from ..links import at_step, chain_borders, seed_start, seeded_term, with_room
from ..proof import Fact, Proof
from ..rule import STEP_INDEX, ChainRule, LeanRule, TreeRule
from ..translation import SORTED

_LIE, _LIED = name("w"), "z"  # the lie, and the sorted reports with it
Band = tuple[Expr, Expr]  # its first rank, and the first of the next


def truthful_by_bands(rule: LeanRule, proof: Proof) -> None:
    """Compare each band that the truth may fall in with each that the lie may."""
    require_bands(rule)
    require_ranks(rule)
    if not isinstance(rule, TreeRule):
        raise NotApplicable("the number of facilities is symbolic")
    starts, setting = band_starts(rule), rule.setting
    bands = range(len(starts) - 1)

    def compared(p: int, q: int) -> list[str]:
        used = [starts[p] < setting.n, starts[q] < setting.n]
        known = Known(proof).with_sizes(*used).with_precondition("counts")
        bounds, known = _lying(known, (starts[p], starts[p + 1]), (starts[q], starts[q + 1]))
        return [
            f"intro positions {ASCENDING} {_LIED} {POSITION} {_LIE} counts view truth lied",
            *NAMING_REPORTS,
            f"intro (_ : {used[0]}) (_ : {used[1]}) {bounds}",
            _no_cheaper(rule, known, p, q),
        ]

    proof.modules.append("Lies")
    lemma = f"truthful_by_bands {bands_term(rule, proof)} {pays_term(rule, proof)} {setting.applied('rule')}"
    proof.tactics += [f"refine {lemma} ?_", *below([below([compared(p, q) for q in bands]) for p in bands])]


def truthful_by_neighbours(rule: LeanRule, proof: Proof) -> None:
    """Compare reports within each block, and facilities at each border, by lemma "Neighbours"."""
    require_ranks(rule)
    if rule.assignment != "blocks" or rule.is_lottery or rule.setting.m.data == 1:
        raise NotApplicable("the rule does not serve several blocks deterministically")
    setting = rule.setting
    border = f"(fun r a b => r < {setting.n} → Joined {setting.n.argument} o (o r) x → Border (o r) a b)"
    if isinstance(rule, ChainRule):
        within, borders = _within_chain(rule, proof), chain_borders(rule, Known(proof), border, _indifferent)
    else:
        assert isinstance(rule, TreeRule)
        starts = band_starts(rule)
        within = below([_within_block(rule, proof, j, (starts[j], starts[j + 1])) for j in range(len(starts) - 1)])
        borders = below([_at_border(rule, proof, j, start) for j, start in enumerate(starts[1:-1])])
    proof.modules.append("Neighbours")
    proof.tactics += [
        f"refine truthful_by_neighbours {bands_term(rule, proof)} {setting.applied('rule')} ?_ ?_",
        *bullets([within, [f"intro {ASCENDING} {SORTED} view", *borders]]),
    ]


def _lying(known: Known, truth: Band, lie: Band) -> tuple[str, Known]:
    """Return the binders for the bounds on the truth and on the lie, and what is known once they are introduced."""
    joined = (
        Joined(SORTED, "truth", POSITION, *truth, "v₁", "v₂"),
        Joined(_LIED, "lied", _LIE, *lie, "w₁", "w₂"),
    )
    facts = []
    for each in joined:
        facts.append(Fact(read(ASCENDING, each.low) <= each.report, each.above))
        facts.append(Fact(each.report <= read(ASCENDING, each.high), each.below))
    binders = " ".join(f"({fact.term} : {fact.proposition})" for fact in facts)
    return binders, replace(known.assuming(*facts), joined=joined)


def _no_cheaper(rule: TreeRule, known: Known, truth: int, lie: int) -> str:
    honest, first = price(rule, known.proof, truth, POSITION)
    lying, second = price(rule, known.proof, lie, POSITION, _LIED)
    compared = (rule.is_lottery and _draw_by_draw(known, honest, lying)) or known.linear(honest <= lying)
    return f"exact of_values (· ≤ ·) {first} {second} {compared}"


def _draw_by_draw(known: Known, honest: Expr, lying: Expr) -> str | None:
    """Return a proof that an expected cost does not fall, if it falls in no draw. That needs far fewer cases."""
    if honest.op != "+":
        return "Rat.le_refl" if honest is lying else None
    (chance, paid), (same_chance, paid_lying) = honest.parts[0].parts, lying.parts[0].parts
    if chance is not same_chance:
        return None
    try:
        first = f"{known.linear(chance >= 0)} {known.linear(paid <= paid_lying)}"
    except NoCertificate:
        return None
    rest = _draw_by_draw(known, honest.parts[1], lying.parts[1])
    return rest and f"(draw_no_cheaper {first} {rest})"


def _honest(known: Known, band: Band, close: Callable[[Known], str]) -> list[str]:
    """Return the tactics that prove `Honest`."""
    bounds, known = _lying(known, band, band)
    return [f"intro {ASCENDING} {SORTED} {_LIED} {POSITION} {_LIE} view truth lied {bounds}", close(known)]


def _within_block(rule: TreeRule, proof: Proof, j: int, band: Band) -> list[str]:
    used = band[0] < rule.setting.n
    return [
        f"intro (_ : {used})",
        *_honest(Known(proof).with_sizes(used), band, lambda known: _no_cheaper(rule, known, j, j)),
    ]


def _at_border(rule: TreeRule, proof: Proof, j: int, rank: Expr) -> list[str]:
    introduction, known = _on_border(Known(proof), rank)
    holds = f"(fun l : List Rat => Border ({read(ASCENDING, rank)}) l[{j}]! l[{j + 1}]!)"

    def on_path(known: Known, draws: Draws) -> list[str]:
        return [_border(known, rank, *draws[0].locations[j : j + 2])]

    return [introduction, *path_by_path(rule, known, holds, on_path)]


def _indifferent(known: Known, rank: Expr, left: Expr, right: Expr) -> list[str]:
    introduction, known = _on_border(known, rank)
    return [introduction, _border(known, rank, left, right)]


def _on_border(known: Known, rank: Expr) -> tuple[str, Known]:
    """Return the tactic that introduces an agent who reports the border at this rank, and what is then known."""
    n, report = known.proof.setting.n, read(ASCENDING, rank)
    joined = Joined(SORTED, "truth", report, rank, rank, "Rat.le_refl", "Rat.le_refl")
    introduction = f"intro (_ : {rank < n}) (truth : Joined {n.argument} {ASCENDING} ({report}) {SORTED})"
    return introduction, replace(known.with_sizes(rank < n), joined=(joined,))


def _border(known: Known, rank: Expr, left: Expr, right: Expr) -> str:
    to_left, to_right = dist(read(ASCENDING, rank), left), dist(read(ASCENDING, rank), right)
    return f"exact {known.linear((left <= right) & ((to_left <= to_right) & (to_right <= to_left)))}"


def _within_chain(rule: ChainRule, proof: Proof) -> list[str]:
    """Return the tactics that prove that no lie pays within any block of a chain."""
    setting, j = rule.setting, STEP_INDEX
    k, count = setting.capacities[0], len(rule.seeds)
    room, known = with_room(rule, Known(proof))

    def honest(known: Known, band: Band, place: Expr) -> list[str]:
        goal = dist(POSITION, place) <= dist(POSITION, on_reports(place, _LIED))
        return _honest(known, band, lambda known: f"exact {known.linear(goal)}")

    cases = [
        _sees(known, k * rule.first, seed_start(rule, count), rule.seeds, is_list=True),
        at_step(rule, known, "right", lambda known: _sees(known, number(0, "Nat"), k + j * k, [rule.right])),
        at_step(rule, known, "left", lambda known: _sees(known, j * k, k * setting.m, [rule.left])),
        conjoined(
            [honest(known, (seed_start(rule, i), seed_start(rule, i + 1)), seed) for i, seed in enumerate(rule.seeds)]
        ),
        at_step(rule, known, "right", lambda known: honest(known, (j * k, k + j * k), rule.right)),
        at_step(rule, known, "left", lambda known: honest(known, (j * k, k + j * k), rule.left)),
    ]
    proof.modules.append("TruthfulChains")
    parts = f"(fun {SORTED} => {listed(rule.seeds)}) {setting.applied('stepRight')} {setting.applied('stepLeft')}"
    lemma = f"honest_chain (s := {setting.applied('setting')}) (k := {k}) {seeded_term(rule, known)} rfl {parts}"
    return [room, f"refine {lemma} (fun _ => rfl){' ?_' * len(cases)}", *bullets(cases)]


def _sees(known: Known, low: Expr, high: Expr, places: Sequence[Expr], is_list: bool = False) -> list[str]:
    """Return the tactics that prove that some locations read only the ranks from `low` to before `high`."""
    equations = {}
    for rank in indices_read(SORTED, places):
        term = f"(same {rank.argument} {known.omega(low <= rank)} {known.omega(rank < high)})"
        equations[read(SORTED, rank)] = Fact(read(SORTED, rank).equals(read(_LIED, rank)), term)
    each = [rewriting(place.equals(on_reports(place, _LIED)), equations, "rfl") for place in places]
    whole = reduce(lambda rest, first: f"(List.cons_eq_cons.mpr ⟨{first}, {rest}⟩)", reversed(each), "rfl")
    return [f"intro {SORTED} {_LIED} same", f"exact {whole if is_list else each[0]}"]
