"""Writes the certificate of a lower bound that has been proved."""

from ...lower_bounds.bound import Bound
from ...lower_bounds.saved import with_saved_adversary
from ...model.finding import Finding
from ...provers.problem import FixedSizeProblem
from ...provers.rules import AnyProblem
from ...sizes.expression import Expression, parse
from ..document import document
from ..errors import NoCertificate
from ..proof import Proof
from ..setting import LeanSetting
from .following import Follower
from .lotteries import prove_for_lotteries
from .statement import lower_bound_claim


def lower_bound_certificate(
    problem: AnyProblem, bound: Bound, finding: Finding, formula: Expression | None = None
) -> str:
    """Return the Lean file for a `proved` from `lower-bound`.

    The problem's function is the adversary, and `bound` gives the class of mechanisms. The finding has the bound's
    formula and, after a search, the text of the adversary that was found. `formula` takes the place of the finding's
    text, which may name parameters.
    """
    total = problem.terms.total
    if total is None or problem.game.additive:
        raise NoCertificate("a lower bound is certified only for the ratio of the social or the maximum cost")
    if not bound.randomized and isinstance(problem, FixedSizeProblem) and "adversary" in finding.details:
        problem = with_saved_adversary(problem, finding.details["adversary"])
    setting = LeanSetting(problem)
    cases = setting.cases_of(formula or parse(finding.details["at_least"]))
    claim = lower_bound_claim(setting, bound, total, setting.bound(cases))
    proof = Proof(setting)
    if bound.randomized:
        prove_for_lotteries(bound, total, finding, proof)
    else:
        proof.tactics += Follower(proof, bound, total, cases).tactics()
    statement = [setting.definition(), *claim.definitions, f"def Claim : Prop :=\n  {setting.quantified(claim.text)}"]
    return document([*setting.modules, *claim.modules], statement, proof, ["unfold Claim", *setting.introduction])
