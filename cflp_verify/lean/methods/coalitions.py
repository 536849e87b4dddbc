"""Proves group strategyproofness by lemma "Representatives"."""

from dataclasses import dataclass

from ..expressions import FALSE, Expr, number
from ..proof import Fact, Proof
from ..rule import LeanRule
from ..service import Service
from ..views import LIES, TRUTH, View


@dataclass(frozen=True)
class _Party:
    """An agent that the proof speaks of: the tactics that introduce it, and what is then known."""

    tactics: tuple[str, ...]
    facts: tuple[Fact, ...]


def strong_by_representatives(rule: LeanRule, proof: Proof) -> None:
    _by_representatives(rule, proof, strong=True)


def weak_by_representatives(rule: LeanRule, proof: Proof) -> None:
    _by_representatives(rule, proof, strong=False)


def _by_representatives(rule: LeanRule, proof: Proof, strong: bool) -> None:
    service = Service(rule, proof)
    viewed = service.viewed
    parties = [_gainer(service)]
    for index, rank in enumerate(service.ranks):
        parties.append(_representative(service, f"down{index}", rank, TRUTH, LIES, strong))
        parties.append(_representative(service, f"up{index}", rank, LIES, TRUTH, strong))
    ends = [number(0, "Nat"), viewed.last]
    facts = [*viewed.precondition(), *viewed.in_domain(TRUTH, ends), *viewed.in_domain(LIES, ends)]
    facts += [fact for party in parties for fact in party.facts]
    absurd = proof.linear(FALSE, facts, TRUTH.ascending | LIES.ascending)
    proof.modules.append("Representatives")
    proof.tactics += [
        f"refine NoGain.{'strong' if strong else 'weak'} fun x lies o o' view view' counts content i hi gains => ?_",
        *(tactic for party in parties for tactic in party.tactics),
        f"exact {absurd}",
    ]


def _gainer(service: Service) -> _Party:
    honest, lying = service.of(TRUTH, "i"), service.of(LIES, "i")
    tactics = (honest.tactic, lying.tactic, f"rw [{honest.paid}, {lying.paid}] at gains")
    return _Party(tactics, (*honest.facts, *lying.facts, Fact(lying.cost < honest.cost, "gains")))


def _representative(service: Service, agent: str, rank: Expr, high: View, low: View, strong: bool) -> _Party:
    """Return an agent who is at or above the rank in `high`, and at or below it in `low`."""
    honest, lying = service.of(TRUTH, agent), service.of(LIES, agent)
    crossing = f"{high.term}.crossing {low.term} {rank.argument} {service.viewed.below_n(rank)}"
    tactics = (
        f"obtain ⟨{agent}, h{agent}, crosses_{agent}⟩ := {crossing}",
        honest.tactic,
        lying.tactic,
        f"have content_{agent} := content {agent} h{agent}",
        f"rw [{honest.paid}, {lying.paid}] at content_{agent}",
    )
    crosses = (high.at(rank) <= high.report(agent)) & (low.report(agent) <= low.at(rank))
    joins = lying.cost <= honest.cost if strong else lying.cost < honest.cost
    content = LIES.report(agent).equals(TRUTH.report(agent)) | joins
    facts = (*honest.facts, *lying.facts, Fact(crosses, f"crosses_{agent}"), Fact(content, f"content_{agent}"))
    return _Party(tactics, facts)
