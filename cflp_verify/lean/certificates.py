"""Writes the certificate of a proposition about one mechanism, by the first method that proves it.

A method is a function that fills in a `Proof` for a rule, or raises `NoCertificate`.
"""

from collections.abc import Callable, Sequence

from ..provers.rules import AnyProblem
from .claims import Proposition
from .document import document
from .errors import NoCertificate, NotApplicable
from .guards import guard_modules, guards
from .proof import Proof
from .rule import LeanRule

Method = Callable[[LeanRule, Proof], None]  # writes a proof, or raises `NoCertificate`


def require_distances(problem: AnyProblem) -> None:
    if not problem.terms.is_distance:
        raise NoCertificate("proofs are certified only where agents pay their distance")


def mechanism_certificate(rule: LeanRule, proposition: Proposition, methods: Sequence[Method]) -> str:
    """Return the Lean file that proves the proposition for all the settings of the rule."""
    return _file(rule, proposition, _first_proof(rule, methods))


def conjunction_certificate(rule: LeanRule, parts: Sequence[tuple[Proposition, Sequence[Method]]]) -> str:
    """Return the Lean file that proves several propositions, each by its own methods."""
    setting, whole = rule.setting, Proof(rule.setting)
    arguments = "".join(f" {each}" for line in setting.introduction for each in line.split()[1:])
    for index, (proposition, methods) in enumerate(parts):
        proof = _first_proof(rule, methods)
        tactics = "\n".join([*setting.introduction, *proof.tactics]).replace("\n", "\n  ")
        theorem = f"theorem holds : {setting.quantified(proposition.text)} := by\n  {tactics}"
        # Each part has a namespace, since the methods choose their lemmas' names without regard to one another.
        whole.lemmas += [f"namespace Part{index}", *proof.lemmas, theorem, f"end Part{index}"]
        whole.modules += proof.modules
    whole.tactics.append(f"exact ⟨{', '.join(f'Part{index}.holds{arguments}' for index in range(len(parts)))}⟩")
    conjunction = Proposition(
        " ∧\n  ".join(proposition.text for proposition, _ in parts),
        tuple(module for proposition, _ in parts for module in proposition.modules),
        tuple(definition for proposition, _ in parts for definition in proposition.definitions),
    )
    return _file(rule, conjunction, whole)


def _file(rule: LeanRule, proposition: Proposition, proof: Proof) -> str:
    setting = rule.setting
    statement = [
        setting.definition(),
        *rule.definitions(),
        guards(rule),
        *proposition.definitions,
        f"def Claim : Prop :=\n  {setting.quantified(proposition.text)}",
    ]
    modules = [*setting.modules, *rule.modules, *guard_modules(rule), *proposition.modules]
    return document(modules, statement, proof, ["unfold Claim", *setting.introduction])


def _first_proof(rule: LeanRule, methods: Sequence[Method]) -> Proof:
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
