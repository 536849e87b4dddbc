"""Proves that a rule which assigns the agents itself is feasible, by counting on each path that can be reached."""

from collections import Counter
from functools import reduce

from ...model.outcome import Draw
from ..bands import path_by_path
from ..branches import Draws
from ..errors import NotApplicable
from ..expressions import FALSE, Expr, listed, number
from ..known import Known, conjoined, on_a_profile
from ..proof import Proof
from ..rule import LeanRule
from .placed_feasibility import places
from .written_out import fixed_rule


def explicit_is_feasible(any_rule: LeanRule, proof: Proof) -> None:
    if any_rule.assignment != "explicit":
        raise NotApplicable("the rule does not assign the agents itself")
    rule = fixed_rule(any_rule)
    known, setting = on_a_profile(proof), rule.setting.applied("setting")
    proof.modules.append("WrittenAssignments")
    if rule.is_lottery:
        proof.modules.append("WrittenDraws")
        kept = "fun _ => allowed_inAgentOrder valid.1" if rule.assigns_by_rank else "fun _ => id"
        serve = "inAgentOrder positions" if rule.assigns_by_rank else "fun o => o"
        proof.tactics.append(f"refine Setting.AllowsEach.served (s := {setting}) (serve := {serve}) ?_ {kept}")
        proof.tactics += path_by_path(rule, known, f"{setting}.AllowsEach", _each_allowed)
        return
    if rule.assigns_by_rank:
        proof.tactics.append("refine allowed_inAgentOrder valid.1 ?_")
    proof.tactics += path_by_path(
        rule, known, f"{setting}.Allows", lambda known, draws: [f"exact {_allowed(known, draws[0])}"]
    )


def _allowed(known: Known, draw: Draw[Expr]) -> str:
    setting, assignment = known.proof.setting, draw.assignment or ()
    if any(load > setting.capacities[facility].data for facility, load in Counter(assignment).items()):
        return f"False.elim {known.linear(FALSE)}"
    counted = f"(by decide +kernel : Fits {setting.n} {listed(setting.capacities)} {listed(assignment)})"
    return f"Fits.allowed ({places(known, draw.locations)}) {counted}"


def _each_allowed(known: Known, draws: Draws) -> list[str]:
    chances = reduce(lambda rest, draw: draw.probability + rest, reversed(draws), number(0))
    each = [[f"exact ⟨{known.linear(draw.probability >= 0)}, {_allowed(known, draw)}⟩"] for draw in draws]
    return [f"refine ⟨{known.linear(chances.equals(1))}, ?_⟩", *conjoined(each)]
