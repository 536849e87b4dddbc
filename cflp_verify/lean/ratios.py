"""Writes the certificate of an approximation ratio: an upper bound and, if it is exact, a worst case."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

from ..model.finding import Finding, Verdict
from ..model.optimum import Total
from ..model.setting import Setting
from ..provers.problem import FixedSizeProblem
from ..provers.rules import AnyProblem
from ..sizes.expression import INFINITY, Expression, constant, parse
from .certificates import mechanism_certificate, require_distances
from .claims import Proposition, about_the_ratio, for_some_parameters
from .errors import NoCertificate
from .methods.chain_max_cost import max_along_a_chain
from .methods.max_cost import max_by_covers
from .methods.small_sizes import bound_written_out
from .methods.social_central import social_by_counting
from .methods.social_chains import social_along_chain
from .methods.social_splits import social_by_splits
from .methods.worst_cases import prove_worst_case
from .proof import Proof
from .rule import LeanRule, rule_of
from .setting import BoundCase

# Appends tactics that close the goal `RatioAtMost setting objective paid bound`, where `bound` has these cases.
UpperBound = Callable[[LeanRule, Proof, list[BoundCase]], None]

# For each objective, the methods to try in turn. One that does not apply raises `NoCertificate`.
UPPER_BOUNDS: dict[Total, list[UpperBound]] = {
    Total.MAX: [max_by_covers, max_along_a_chain, partial(bound_written_out, Total.MAX)],
    #
    Total.SOCIAL: [social_by_counting, social_along_chain, social_by_splits, partial(bound_written_out, Total.SOCIAL)],
}


def ratio_certificate(problem: AnyProblem, formula: Expression | None, exact: bool, finding: Finding) -> str:
    """Return the Lean file for a ratio that has been proved, or for the true ratio where a claimed one is refuted."""
    remarks: tuple[str, ...] = ()
    if finding.verdict is Verdict.REFUTED:
        if finding.details.get("lower_bound") or finding.value is None:
            raise NoCertificate("the true ratio is not known")
        if isinstance(finding.setting, Setting):
            problem = FixedSizeProblem(problem.mechanism, finding.setting, problem.game)
        remarks = (f"-- The claimed ratio is wrong in this setting. The true ratio, {finding.value}, is stated below.",)
        exact = True
    total = _total_of(problem)
    rule = rule_of(problem)
    # A proved formula's text may name parameters, whose numbers are only in its tree.
    is_the_value = finding.is_proved and isinstance(finding.value, str)
    ratio = formula if formula is not None and (is_the_value or not exact) else _ratio_in(finding)
    if ratio.tree == INFINITY and not exact:
        raise NoCertificate("every ratio is at most inf, so there is nothing to prove")
    if ratio.tree == INFINITY:
        proposition = _infinite(rule, total)
        methods = [partial(prove_worst_case, total=total, cases=None, finding=finding)]
    else:
        cases = rule.setting.cases_of(ratio)
        reached = finding if exact else None
        proposition = _finite(rule, total, cases, reached)
        methods = [partial(_prove, method, total, cases, reached) for method in UPPER_BOUNDS[total]]
    return mechanism_certificate(rule, replace(proposition, definitions=(*remarks, *proposition.definitions)), methods)


def _total_of(problem: AnyProblem) -> Total:
    require_distances(problem)
    if problem.game.additive:
        raise NoCertificate("additive errors have no statement in Lean")
    if (total := problem.terms.total) is None:
        raise NoCertificate("only the ratios of the sum and of the maximum of the distances are stated in Lean")
    return total


def _ratio_in(finding: Finding) -> Expression:
    if isinstance(finding.value, Fraction | int):
        return constant(finding.value)
    if isinstance(finding.value, str) or finding.value == math.inf:
        return parse(str(finding.value))
    raise NoCertificate("the ratio is not a rational number")


def _finite(rule: LeanRule, total: Total, cases: list[BoundCase], reached: Finding | None) -> Proposition:
    """Return the upper bound and, if a finding says that it is `reached`, that nothing less is one."""
    bound = str(rule.setting.bound(cases))
    at_most = about_the_ratio(rule, total, ["RatioAtMost"], bound)
    if reached is None:
        return at_most
    at_least = about_the_ratio(rule, total, ["RatioAttained" if reached.attained else "RatioAtLeast"], bound)
    return replace(at_most, text=f"{at_most.text} ∧\n  {for_some_parameters(rule.setting, at_least.text)}")


def _infinite(rule: LeanRule, total: Total) -> Proposition:
    stated = about_the_ratio(rule, total, ["RatioInfinite"], "")
    text = stated.text.removesuffix(f" {rule.setting.applied('bound')}")
    return Proposition(for_some_parameters(rule.setting, text), stated.modules, stated.definitions[:-1])


def _prove(
    upper_bound: UpperBound, total: Total, cases: list[BoundCase], reached: Finding | None, rule: LeanRule, proof: Proof
) -> None:
    upper_bound(rule, proof, cases)
    if reached is not None:
        first = "\n".join(proof.tactics).replace("\n", "\n  ")
        proof.tactics[:] = ["constructor", f"· {first}"]
        prove_worst_case(rule, proof, total, cases, reached)
