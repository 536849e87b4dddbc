"""Writes the certificate that a mechanism of a bound's class has a ratio below the bound."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from ...lower_bounds.bound import Bound
from ...model.finding import Finding
from ...provers.problem import FixedSizeProblem
from ...sizes.expression import constant
from ..certificates import Method, conjunction_certificate, require_distances
from ..claims import Proposition, about_the_ratio, has_property
from ..errors import NoCertificate
from ..expressions import number
from ..proof import Proof
from ..properties import METHODS
from ..ratios import UPPER_BOUNDS, UpperBound
from ..rule import LeanRule, rule_of
from ..setting import BoundCase


def refuted_bound_certificate(problem: FixedSizeProblem, bound: Bound, finding: Finding) -> str:
    """Return the Lean file for a refuted lower bound. `problem` is that of the mechanism which refutes it."""
    require_distances(problem)
    total, ratio = problem.terms.total, finding.value
    if total is None or problem.game.additive or not isinstance(ratio, Fraction):
        raise NoCertificate("a lower bound is certified only for the ratio of the social or the maximum cost")
    rule = rule_of(problem)
    properties = ["feasible", "truthful", *(["anonymous"] if bound.anonymous else [])]
    parts: list[tuple[Proposition, Sequence[Method]]] = [
        (has_property(rule, each), METHODS.get(each, [])) for each in properties
    ]
    cases = rule.setting.cases_of(constant(ratio))
    at_most = about_the_ratio(rule, total, ["RatioAtMost"], str(number(ratio)))
    parts.append((at_most, [partial(_upper_bound, method, cases) for method in UPPER_BOUNDS[total]]))
    remark = f"-- This mechanism refutes the lower bound of {bound.value}: it is in the class, and does better."
    parts.append((Proposition(f"bound < {bound.value}", (), (remark,)), [_evaluate]))
    return conjunction_certificate(rule, parts)


def _upper_bound(method: UpperBound, cases: list[BoundCase], rule: LeanRule, proof: Proof) -> None:
    method(rule, proof, cases)


def _evaluate(_: LeanRule, proof: Proof) -> None:
    proof.tactics.append("decide +kernel")
