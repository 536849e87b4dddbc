"""Proves group strategyproofness by lemma "Representatives"."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

from ...model.errors import Undecided
from ..errors import NoCertificate
from ..expressions import FALSE, Expr, number
from ..proof import Fact, Proof
from ..rule import LeanRule
from ..translation import meaning
from ..views import LIES, TRUTH, View
from .service import Service, prove_by_service

_EFFORT = 20_000_000  # the solver's resource limit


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
    opening = (
        f"refine NoGain.{'strong' if strong else 'weak'} fun x lies o o' view view' counts content i hi gains => ?_"
    )
    prove_by_service(rule, proof, opening, lambda service: _nobody_gains(service, strong))
    proof.modules.append("Representatives")


def _nobody_gains(service: Service, strong: bool) -> list[str]:
    viewed, gainer, parties = service.viewed, _gainer(service), []
    for index, rank in enumerate(service.ranks):
        parties.append(_representative(service, f"down{index}", rank, TRUTH, LIES, strong))
        parties.append(_representative(service, f"up{index}", rank, LIES, TRUTH, strong))
    for agent in viewed.agents:
        parties.append(_party(service, str(agent), f"have h{agent} := {viewed.below_n(agent)}", [], strong))
    ends = [number(0, "Nat"), viewed.last]
    facts = [*viewed.precondition(), *viewed.in_domain(TRUTH, ends), *viewed.in_domain(LIES, ends)]
    facts += [*viewed.about_parameters(), *gainer.facts]
    parties = _needed(service, facts, parties)
    facts += [fact for party in parties for fact in party.facts]
    absurd = viewed.proof.linear(FALSE, facts, TRUTH.ascending | LIES.ascending, service.sizes)
    return [*(tactic for party in [gainer, *parties] for tactic in party.tactics), f"exact {absurd}"]


def _needed(service: Service, facts: Sequence[Fact], parties: list[_Party]) -> list[_Party]:
    """Return parties that contradict the facts, of which none can be spared. Each costs Lean time."""

    def suffice(some: Sequence[_Party]) -> bool:
        known = [*service.sizes, *(fact.proposition for fact in chain(facts, *(party.facts for party in some)))]
        symbolic = service.viewed.setting.problem.symbolic_setting
        try:
            return symbolic.solve("a coalition gains by misreporting", list(map(meaning, known)), _EFFORT) is None
        except Undecided:
            return False

    if not suffice(parties):
        raise NoCertificate("a few representatives of a coalition do not show that it cannot gain")
    for party in reversed(parties):
        if suffice(fewer := [each for each in parties if each is not party]):
            parties = fewer
    return parties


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
