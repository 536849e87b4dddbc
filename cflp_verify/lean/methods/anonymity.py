"""Proves that a rule of the sorted reports is anonymous, by lemma "Anonymity"."""

from ..bands import band_starts, bands_term, pays_term, price, require_bands, require_ranks
from ..errors import NoCertificate
from ..expressions import Expr, dist, indices_read, read
from ..known import Known, below, on_a_profile
from ..links import chain_borders
from ..proof import Fact, Proof
from ..rule import ChainRule, LeanRule, TreeRule
from ..translation import BY_AGENT, SORTED
from .nearest_feasibility import nearest_feasible_term


def anonymous_by_bands(rule: LeanRule, proof: Proof) -> None:
    """Show that equal reports pay the same on the two sides of each border."""
    require_bands(rule)
    require_ranks(rule)
    setting = rule.setting
    proof.modules += ["AnonymousBands", *(["SameDraws"] if rule.is_lottery else [])]
    builds = "(sameChances_of_draws fun _ _ => rfl)" if rule.is_lottery else "(fun _ _ _ => List.Perm.refl _)"
    arguments = f"{bands_term(rule, proof)} {pays_term(rule, proof)} {builds} {setting.applied('rule')}"
    proof.tactics.append(f"refine anonymous_by_bands {arguments} ?_")
    known = on_a_profile(proof)
    if isinstance(rule, ChainRule):
        holds = f"(fun r a b => r < {setting.n} → x (r - 1) = x r → dist (x r) a = dist (x r) b)"
        proof.tactics += chain_borders(rule, known, holds, _equally_far)
    else:
        assert isinstance(rule, TreeRule)
        borders = band_starts(rule)[1:-1]
        proof.tactics += below([_equal_prices(rule, known, j, rank) for j, rank in enumerate(borders)])


def anonymous_by_nearest(rule: LeanRule, proof: Proof) -> None:
    """Show that the rule is feasible, since each agent then pays its distance to a nearest facility."""
    require_ranks(rule)
    feasible, setting = nearest_feasible_term(rule, proof), rule.setting
    given = setting.precondition
    if given is not None and indices_read(BY_AGENT, [given]):
        raise NoCertificate("the precondition tells agents apart")
    test = "(fun _ => true)" if given is None else f"(fun {SORTED} => decide ({given}))"
    module, lemma = (
        ("AnonymousDraws", "anonymous_drawnNearest") if rule.is_lottery else ("AnonymousNearest", "anonymous_toNearest")
    )
    proof.modules.append(module)
    proof.tactics.append(
        f"exact {lemma} {setting.applied('setting')} {test} (fun _ => rfl) {setting.applied('rule')} {feasible}"
    )


def _tied(known: Known, rank: Expr) -> tuple[str, Known]:
    """Return the tactic that introduces a tie between this rank and the one before, and what is then known."""
    exists, tie = rank < known.proof.setting.n, read(SORTED, rank - 1).equals(read(SORTED, rank))
    return f"intro (_ : {exists}) (tie : {tie})", known.with_sizes(exists).assuming(Fact(tie, "tie"))


def _equally_far(known: Known, rank: Expr, left: Expr, right: Expr) -> list[str]:
    introduction, known = _tied(known, rank)
    report = read(SORTED, rank)
    return [introduction, f"exact {known.linear(dist(report, left).equals(dist(report, right)))}"]


def _equal_prices(rule: TreeRule, known: Known, j: int, rank: Expr) -> list[str]:
    introduction, known = _tied(known, rank)
    (left, first), (right, second) = (price(rule, known.proof, band, read(SORTED, rank)) for band in (j, j + 1))
    return [introduction, f"exact of_values (· = ·) {first} {second} {known.linear(left.equals(right))}"]
