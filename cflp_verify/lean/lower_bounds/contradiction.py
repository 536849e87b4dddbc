"""Refutes the answers at the end of one path, with as few facts as will do."""

import math
from collections.abc import Sequence
from fractions import Fraction

from ...lower_bounds.bound import Bound
from ...model.optimum import Total
from ...symbolic.valuation import Valuation
from ..errors import NoCertificate
from ..expressions import subexpressions
from ..proof import Proof
from .census import Census
from .incentives import IncentiveFacts
from .outcomes import OutcomeFacts, TargetRatio
from .profiles import Profiles
from .scope import DeferredFact, ProofScope, point_or_core

_MOST_COUNTED, _MOST_ROUNDS = 16, 60


def contradiction(proof: Proof, bound: Bound, target: TargetRatio, profiles: Profiles, scope: ProofScope) -> list[str]:
    """Return the tactics that derive `False`. All the path's profiles must have been introduced."""
    incentives = IncentiveFacts(proof.setting, bound, profiles, scope)
    facts = [*scope.facts, *incentives.facts()]
    positions = (span.position for question in profiles.questions for span in profiles.spans(question))
    mentioned = set(subexpressions([*(each.proposition for each in facts), *positions]))
    facts += incentives.same_agents()
    if not isinstance(found := point_or_core(facts), Valuation):
        return _closing(scope, found)
    choices = len(proof.setting.capacities) if bound.free else 0
    outcomes = [
        OutcomeFacts(proof, target, Census(profiles, question, scope, mentioned, choices), scope)
        for question in profiles.questions
    ]
    counted = 1
    for _ in range(_MOST_ROUNDS):
        found = point_or_core([*facts, *(fact for each in outcomes for fact in each.facts(counted))])
        if not isinstance(found, Valuation):
            return _closing(scope, found)
        improved = [each.improve(found) for each in outcomes]
        if not any(improved) and (counted := counted + 1) > _most_counted(target):
            break
    raise NoCertificate("the facts that Lean has about groups of agents do not force this bound")


def _most_counted(target: TargetRatio) -> int:
    if target.total is Total.MAX or target.fraction:
        return 1
    return min(_MOST_COUNTED, 2 * math.ceil(Fraction(target.value.data)) + 1)


def _closing(scope: ProofScope, facts: Sequence[DeferredFact]) -> list[str]:
    needs = dict.fromkeys(tactic for each in facts for tactic in each.needs)
    return [*needs, f"exact {scope.linear(facts=facts)}"]
