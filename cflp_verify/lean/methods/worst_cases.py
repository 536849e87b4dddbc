"""Proves that a ratio is no less than was found, from a worst case."""

from collections.abc import Sequence
from fractions import Fraction

from ...model.finding import Finding, Witness
from ...model.optimum import Total, best_outcome
from ...provers.problem import FixedSizeProblem
from ..errors import NoCertificate
from ..expressions import Expr, listed, subexpressions
from ..proof import Proof
from ..rule import LeanRule
from ..setting import BoundCase, LeanSetting


def for_some_parameters(setting: LeanSetting, proposition: str) -> str:
    """Return the proposition for some values of the parameters, since a ratio is the worst over all their values."""
    if not setting.parameters:
        return proposition
    conditions = "".join(f"{each.argument} ∧ " for each in _on_parameters(setting))
    return f"∃ {' '.join(map(str, setting.parameters))} : Rat, {conditions}{proposition}"


def prove_worst_case(
    rule: LeanRule, proof: Proof, total: Total, cases: list[BoundCase] | None, finding: Finding
) -> None:
    """Close the goal that the ratio is attained or approached. It has no `cases` if it is infinite."""
    problem = rule.setting.problem
    if not isinstance(problem, FixedSizeProblem) or finding.witness is None:
        raise NoCertificate("worst cases are certified only at fixed sizes")
    if not finding.attained:
        raise NoCertificate("the ratio is only approached")
    _by_evaluation(proof, problem, total, finding.witness, is_infinite=cases is None)


def _by_evaluation(proof: Proof, problem: FixedSizeProblem, total: Total, witness: Witness, is_infinite: bool) -> None:
    values = problem.parameters.row(witness.values, ())
    _, rival = best_outcome(witness.profile, problem.at(values).setting, total)
    profile, outcome = listed(witness.profile), f"⟨{listed(rival.locations)}, {listed(rival.assignment)}⟩"
    proof.tactics += choose_parameters(proof.setting, values)
    if is_infinite:
        proof.modules.append("FreeRival")
        proof.tactics.append(f"exact infinite_of_free_rival {profile} {outcome} (by decide +kernel)")
    else:
        proof.tactics.append(f"exact ⟨{profile}, {outcome}, by decide +kernel⟩")


def choose_parameters(setting: LeanSetting, values: Sequence[Fraction]) -> list[str]:
    """Return the tactic that gives these values to `for_some_parameters`, if there are any."""
    parts = [*map(str, values), *("by decide +kernel" for _ in _on_parameters(setting))]
    return [f"refine ⟨{', '.join(parts)}, ?_⟩"] if values else []


def _on_parameters(setting: LeanSetting) -> list[Expr]:
    return [each for each in setting.conditions if set(subexpressions([each])) & set(setting.parameters)]
