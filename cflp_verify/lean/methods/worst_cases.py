"""Proves that a ratio is no less than was found: by one worst case, or by families of them that cover all sizes."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from ...model.errors import Undecided
from ...model.finding import Finding, Witness
from ...model.optimum import Total, best_outcome
from ...provers.all_sizes.problem import FixedMProblem, SymbolicSizeProblem
from ...provers.problem import FixedSizeProblem
from ...sizes.region import Region
from ..claims import on_parameters
from ..errors import NoCertificate
from ..expressions import Expr, all_of, any_of, listed, name, subexpressions, substituted
from ..linear.sizes import is_about_sizes, omega_proves
from ..proof import Proof
from ..rule import ChainRule, LeanRule
from ..setting import BoundCase, LeanSetting
from ..translation import meaning
from .approach import prove_approached
from .cluster_families import ClusterFamilies
from .rank_costs import bullet, in_each_case
from .sampled_sizes import SampledSizes
from .two_clusters import TwoClusters

Families = ClusterFamilies | TwoClusters
_MOST_FAMILIES = 16  # for one case of the bound


def prove_worst_case(
    rule: LeanRule, proof: Proof, total: Total, cases: list[BoundCase] | None, finding: Finding
) -> None:
    """Close the goal that the ratio is attained or approached. It has no `cases` if it is infinite."""
    problem = rule.setting.problem
    if isinstance(problem, FixedSizeProblem):
        assert finding.witness is not None
        if finding.attained:
            _by_evaluation(proof, problem, total, finding.witness, is_infinite=cases is None)
        else:
            prove_approached(rule, proof, total, finding.witness, None if cases is None else rule.setting.bound(cases))
        return
    if not finding.attained:
        raise NoCertificate("a ratio that is only approached is certified only at fixed sizes")
    families: Families
    if isinstance(rule, ChainRule):
        families = TwoClusters(rule, proof, total)
    else:
        assert isinstance(problem, FixedMProblem)
        families = ClusterFamilies(rule, proof, problem, total)
    try:
        if cases is None:
            proof.tactics += _by_families(proof, problem, families, None, [])
        else:
            in_each_case(proof, cases, partial(_by_families, proof, problem, families))
    except Undecided as obstacle:
        raise NoCertificate(f"no family of worst cases was found: {obstacle}") from None


def _by_evaluation(proof: Proof, problem: FixedSizeProblem, total: Total, witness: Witness, is_infinite: bool) -> None:
    values = problem.parameters.row(witness.values, ())
    _, rival = best_outcome(witness.profile, problem.at(values).setting, total)
    profile, outcome = listed(witness.profile), f"⟨{listed(rival.locations)}, {listed(rival.assignment)}⟩"
    proof.tactics += _choose_parameters(proof.setting, values)
    if is_infinite:
        proof.modules.append("FreeRival")
        proof.tactics.append(f"exact infinite_of_free_rival {profile} {outcome} (by decide +kernel)")
    else:
        proof.tactics.append(f"exact ⟨{profile}, {outcome}, by decide +kernel⟩")


def _choose_parameters(setting: LeanSetting, values: Sequence[Fraction]) -> list[str]:
    """Return the tactic that gives these values to `for_some_parameters`, if there are any."""
    parts = [*map(str, values), *("by decide +kernel" for _ in on_parameters(setting))]
    return [f"refine ⟨{', '.join(parts)}, ?_⟩"] if values else []


def _by_families(
    proof: Proof, problem: SymbolicSizeProblem, families: Families, bound: Expr | None, known: list[Expr]
) -> list[str]:
    """Return the tactics for one case of the bound. Each family is made for sizes that those before it miss."""
    setting, facts = proof.setting, families.facts(bound, known)
    given = list(filter(is_about_sizes, [*setting.conditions, *known, *(fact.proposition for fact in facts)]))
    proved: dict[Expr, tuple[SampledSizes, list[str]]] = {}  # by the condition under which each family serves
    while not omega_proves(any_of(proved), given):
        region = _uncovered(setting, problem.region, given, list(proved))
        if region is None or len(proved) == _MOST_FAMILIES:
            raise NoCertificate("no few families of worst cases are seen to cover all sizes")
        sizes = families.typical(region)
        case = SampledSizes(
            proof, dict(zip(setting.sizes, map(sizes.__getitem__, setting.size_names), strict=True)), known, facts
        )
        tactics = families.prove(case, sizes, bound)
        proved[all_of(case.needed)] = case, tactics
    for condition in sorted(proved, key=lambda each: -len(proved[each][1])):
        if omega_proves(any_of(other for other in proved if other is not condition), given):
            del proved[condition]
    lemmas = dict.fromkeys(lemma for case, _ in proved.values() for lemma in case.lemmas)
    proof.lemmas += [lemma for lemma in lemmas if lemma not in proof.lemmas]
    cover = f"(show {any_of(proved)} from {proof.linear(any_of(proved), facts, sizes=known)})"
    if not proved:
        return [f"exact {cover}.elim"]
    patterns = " | ".join(_pattern(len(case.needed)) for case, _ in proved.values())
    return [f"obtain {patterns} := {cover}", *(bullet(tactics) for _, tactics in proved.values())]


def _pattern(conditions: int) -> str:
    names = [f"case{index}" for index in range(conditions)] or ["_"]
    return names[0] if len(names) == 1 else f"⟨{', '.join(names)}⟩"


def _uncovered(setting: LeanSetting, region: Region, given: list[Expr], served: list[Expr]) -> Region | None:
    """Return the sizes that remain. Last come those that only a product rules out, since `omega` does not see that."""
    written = {each: name(key, "Nat") for key, each in zip(setting.size_names, setting.sizes, strict=True)}
    linear = [each for each in given if not any(map(_is_product, subexpressions([each])))]
    for conditions in (given, linear):
        remaining = [meaning(substituted(each, written.get)) for each in (*conditions, *(~each for each in served))]
        if region.point(remaining):
            return region.within(*remaining)
    return None


def _is_product(size: Expr) -> bool:
    return size.op == "*" and all(part.op != "number" for part in size.parts)
