"""Proves that a rule that assigns to the nearest facility is truthful, by lemmas "Clamp" and "Open ties"."""

from collections.abc import Iterator, Sequence

from ..errors import NotApplicable
from ..expressions import Expr, maximum, minimum, number, read
from ..proof import Fact, Proof
from ..rule import LeanRule
from ..views import LIES, TRUTH, View, ViewedRule
from .service import Service, prove_by_service


def nearest_is_truthful(rule: LeanRule, proof: Proof) -> None:
    if rule.assignment != "nearest":
        raise NotApplicable("the agents are not assigned by the nearest rule")
    opening = "refine truthful_of_views fun x lies o o' view view' counts i hi others up truth lying alone => ?_"
    prove_by_service(rule, proof, opening, _no_lie_pays)
    proof.modules.append("LoneLiar")


def _no_lie_pays(service: Service) -> list[str]:
    viewed = service.viewed
    honest, lying = service.of(TRUTH, "i"), service.of(LIES, "i")
    ranks = list(dict.fromkeys([*service.ranks, *viewed.ranks_given]))
    if viewed.setting.domain or viewed.agents:
        ranks = list(dict.fromkeys([*ranks, number(0, "Nat"), viewed.last]))
    facts = [*honest.facts, *lying.facts, *viewed.precondition(), *viewed.about_parameters()]
    facts += [*_clamped(viewed, TRUTH, "truth", ranks), *_clamped(viewed, LIES, "lying", ranks)]
    facts += [*viewed.reports_read(TRUTH), *viewed.reports_read(LIES), *map(_honest_or_liar, viewed.agents)]
    ascending = {"others": "up"} | TRUTH.ascending | LIES.ascending
    no_gain = viewed.proof.linear(honest.cost <= lying.cost, facts, ascending, service.sizes)
    return [honest.tactic, lying.tactic, f"rw [{honest.paid}, {lying.paid}]", f"exact {no_gain}"]


def _honest_or_liar(agent: Expr) -> Fact:
    is_liar = TRUTH.report(agent).equals(TRUTH.report("i")) & LIES.report(agent).equals(LIES.report("i"))
    return Fact(LIES.report(agent).equals(TRUTH.report(agent)) | is_liar, f"(alone {agent})")


def _clamped(viewed: ViewedRule, view: View, hypothesis: str, ranks: Sequence[Expr]) -> Iterator[Fact]:
    """Yield what the hypothesis `WithReport` says of the view."""
    report = view.report("i")
    yield Fact((read("others", 0) <= report) & (report <= read("others", viewed.setting.n)), f"{hypothesis}.within")
    for rank in ranks:
        clamp = maximum(read("others", rank), minimum(report, read("others", rank + 1)))
        yield Fact(view.at(rank).equals(clamp), f"({hypothesis}.clamped {rank.argument} {viewed.below_n(rank)})")
    yield from viewed.in_domain(view, ranks)
