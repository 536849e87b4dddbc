"""Proves group strategyproofness by lemma "Representatives"."""

from collections.abc import Sequence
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
    for agent in viewed.agents:
        parties.append(_party(service, str(agent), f"have h{agent} := {viewed.below_n(agent)}", [], strong))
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
    crossing = f"{high.term}.crossing {low.term} {rank.argument} {service.viewed.below_n(rank)}"
    tactic = f"obtain ⟨{agent}, h{agent}, crosses_{agent}, ranks_{agent}⟩ := {crossing}"
    reports = (high.at(rank) <= high.report(agent)) & (low.report(agent) <= low.at(rank))
    ranks = (rank <= high.rank(agent)) & (low.rank(agent) <= rank)
    facts = [Fact(reports, f"crosses_{agent}"), *([Fact(ranks, f"ranks_{agent}")] if service.reads_rank else [])]
    return _party(service, agent, tactic, facts, strong)


def _party(service: Service, agent: str, introduction: str, facts: Sequence[Fact], strong: bool) -> _Party:
    """Return an agent who tells the truth, or is content to be in the coalition."""
    honest, lying = service.of(TRUTH, agent), service.of(LIES, agent)
    tactics = (
        introduction,
        honest.tactic,
        lying.tactic,
        f"have content_{agent} := content {agent} h{agent}",
        f"rw [{honest.paid}, {lying.paid}] at content_{agent}",
    )
    joins = lying.cost <= honest.cost if strong else lying.cost < honest.cost
    content = LIES.report(agent).equals(TRUTH.report(agent)) | joins
    return _Party(tactics, (*honest.facts, *lying.facts, *facts, Fact(content, f"content_{agent}")))
