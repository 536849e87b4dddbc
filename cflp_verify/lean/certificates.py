"""Writes the certificate of a proposition about one mechanism, by the first method that proves it."""

from collections.abc import Callable, Sequence

from ..provers.rules import AnyProblem
from .claims import Proposition
from .document import document
from .errors import NoCertificate, NotApplicable
from .guards import guard_modules, guards
from .proof import Proof
from .rule import LeanRule


def require_distances(problem: AnyProblem) -> None:
    if not problem.terms.is_distance:
        raise NoCertificate("proofs are certified only where agents pay their distance")


def mechanism_certificate(
    rule: LeanRule, proposition: Proposition, methods: Sequence[Callable[[LeanRule, Proof], None]]
) -> str:
    """Return the Lean file that proves the proposition for all the settings of the rule."""
    setting = rule.setting
    proof = _first_proof(rule, methods)
    statement = [
        setting.definition(),
        *rule.definitions(),
        guards(rule),
        *proposition.definitions,
        f"def Claim : Prop :=\n  {setting.quantified(proposition.text)}",
    ]
    modules = [*setting.modules, *rule.modules, *guard_modules(rule), *proposition.modules]
    return document(modules, statement, proof, ["unfold Claim", *setting.introduction])


def _first_proof(rule: LeanRule, methods: Sequence[Callable[[LeanRule, Proof], None]]) -> Proof:
    failures: list[NoCertificate] = []
    for method in methods:
        proof = Proof(rule.setting)
        try:
            method(rule, proof)
        except NoCertificate as failure:
            failures.append(failure)
        else:
            return proof
    failures.sort(key=lambda failure: isinstance(failure, NotApplicable))
    raise failures[0] if failures else NoCertificate("no method in Lean proves this")
