"""Writes the parts of a proof that go through a rule's paths, its bands of ranks, and the borders between them.

A band is a run of ranks, usually a block, in which one agent's report is assumed to fall.
"""

from collections.abc import Callable, Sequence
from functools import reduce

from ..model.outcome import Draw
from .branches import Draws, RuleBranch, Tree
from .errors import NotApplicable
from .expressions import FALSE, Expr, dist, ite, listed, minimum, name, number, read, reading, substituted
from .known import Known, bullets
from .proof import Fact, Proof
from .rule import ChainRule, LeanRule, TreeRule
from .translation import BY_AGENT, SORTED

POSITION = name("v")
# From what is known, the rank at which a block starts, and the locations on the two sides of that border.
AtBorder = Callable[[Known, Expr, Expr, Expr], list[str]]


def require_bands(rule: LeanRule) -> None:
    if rule.assignment not in ("blocks", "free"):
        raise NotApplicable("the agents neither fill blocks nor choose freely")


def require_ranks(rule: LeanRule) -> None:
    if rule.reads_by_agent:
        raise NotApplicable("the rule reads the reports by agent")


def rule_on_reports(rule: LeanRule) -> str:
    """Return what the rule gives on the reports that `on_a_profile` names."""
    return f"({rule.setting.applied('rule')} {f'{BY_AGENT} ' if rule.reads_by_agent else ''}{SORTED})"


def band_starts(rule: LeanRule) -> list[Expr]:
    """Return the first rank of each band, and then the end of the last. The number of facilities must be a number."""
    setting = rule.setting
    if rule.assignment == "free":
        return [number(0, "Nat"), setting.n]
    return [number(0, "Nat"), *map(setting.translate.size, setting.problem.symbolic_setting.block_ends)]


def bands_term(rule: LeanRule, proof: Proof) -> str:
    """Return the proof of `Bands`."""
    setting, known = rule.setting, Known(proof)
    if rule.assignment == "free":
        proof.modules.append("FreeBands")
        return f"(one_band {setting.applied('setting')}.n)"
    proof.modules.append("BlockBands")
    if isinstance(rule, ChainRule):
        sizes = f"(m := {setting.m}) (k := {setting.capacities[0]})"
        return f"(bands_of_equal_blocks (s := {setting.applied('setting')}) {sizes} rfl rfl)"
    starts = band_starts(rule)
    sums = [known.omega(start.equals(total(setting.capacities[:j]))) for j, start in enumerate(starts)]
    arguments = f"{setting.applied('setting')} {setting.m} ({listed(starts)}[·]!) rfl"
    each = f"(by refine Each.below ?_; exact ⟨{', '.join(sums)}, trivial⟩)"
    return f"(bands_of_blocks {arguments} {each} {known.omega(setting.n <= starts[-1])})"


def total(capacities: Sequence[Expr]) -> Expr:
    """Return the sum, as `List.sum` unfolds."""
    return reduce(lambda rest, first: first + rest, reversed(capacities), number(0, "Nat"))


def pays_term(rule: LeanRule, proof: Proof) -> str:
    """Return the proof of `Pays`."""
    pays = "pays_freely" if rule.assignment == "free" else f"(pays_inBlocks {rule.setting.applied('setting')})"
    if rule.is_lottery:
        proof.modules.append("LotteryBands")
        return f"(Pays.expected {pays})"
    return pays


def price(rule: TreeRule, proof: Proof, band: int, position: Expr, reports: str = SORTED) -> tuple[Expr, str]:
    """Return what an agent at the position pays in a band, and the proof that this is its price in Lean."""

    def in_draw(draw: Draw[Expr] | None) -> Expr:
        places = draw.locations if draw else ()
        usable = (places if rule.assignment == "free" else places[band : band + 1]) or (number(0),)
        return reduce(lambda rest, first: minimum(first, rest), [dist(POSITION, each) for each in reversed(usable)])

    def on_path(draws: Draws) -> Expr:
        if rule.is_lottery:
            return reduce(lambda rest, draw: draw.probability * in_draw(draw) + rest, reversed(draws), number(0))
        return in_draw(draws[0] if draws else None)

    single = "freePrice" if rule.assignment == "free" else "blockPrice"
    function = f"({f'meanPrice {single}' if rule.is_lottery else single} {band} {POSITION})"
    value, term = _on_all_paths(rule.tree, function, on_path)
    setting = rule.setting
    lemma = (
        f"theorem price{band}{setting.binders} ({SORTED} : Nat → Rat) ({POSITION} : Rat) :\n"
        f"    {function} {rule_on_reports(rule)} = ({value}) := by\n  unfold rule\n  exact {term}"
    )
    if lemma not in proof.lemmas:
        proof.lemmas.append(lemma)
    value = substituted(on_reports(value, reports), {POSITION: position}.get)
    return value, f"({setting.applied(f'price{band}')} {reports} {position.argument})"


def on_reports(expression: Expr, reports: str) -> Expr:
    """Return an expression of the rule, with another function in place of the sorted reports."""
    return reading(expression, SORTED, lambda rank: read(reports, rank))


def _on_all_paths(tree: Tree, function: str, on_path: Callable[[Draws], Expr]) -> tuple[Expr, str]:
    if not isinstance(tree, RuleBranch):
        return on_path(tree), "rfl"
    (then, yes), (otherwise, no) = (_on_all_paths(side, function, on_path) for side in (tree.then, tree.otherwise))
    return ite(tree.test, then, otherwise), f"(value_on_paths {function} ({tree.test}) {yes} {no})"


def path_by_path(rule: TreeRule, known: Known, holds: str, on_path: Callable[[Known, Draws], list[str]]) -> list[str]:
    """Return the tactics that prove a predicate of what the rule gives. No path on which it fails may be reached."""

    def cases(tree: Tree, known: Known, depth: int) -> list[str]:
        if not isinstance(tree, RuleBranch):
            return on_path(known, tree) if tree else [f"exact False.elim {known.linear(FALSE)}"]
        test = f"test{depth}"
        sides = ((tree.then, tree.test), (tree.otherwise, ~tree.test))
        return [
            f"refine holds_on_paths {holds} ({tree.test}) (fun {test} => ?_) (fun {test} => ?_)",
            *bullets(cases(side, known.assuming(Fact(taken, test)), depth + 1) for side, taken in sides),
        ]

    known.proof.modules.append("Each")
    return [f"show {holds} {rule_on_reports(rule)}", "unfold rule", *cases(rule.tree, known, 0)]
