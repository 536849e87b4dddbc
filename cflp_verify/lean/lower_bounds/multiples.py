"""Proves what `omega` cannot see about multiples of k, where the number of facilities is symbolic."""

from collections.abc import Callable, Iterator, Sequence

from ...symbolic import terms
from ...symbolic.substitution import Substitution
from ...symbolic.terms import Formula, Term
from ..errors import NoCertificate
from ..expressions import Expr
from ..proof import Fact, Proof
from .scope import ProofScope


def signed_parts(value: Term) -> tuple[Term, Term]:
    """Return what is added and what is subtracted, as two terms without negative weights."""
    added = terms.weighted_sum([(max(value.constant, 0), 1), *((max(by, 0), terms.term(a)) for a, by in value.parts)])
    return added, added - value


def ring_identity(proof: Proof, identity: str, preparation: str = "") -> str:
    """Return a term for an identity in the sizes. It is proved apart, where `grind` sees nothing else."""
    binders = proof.setting.binders
    rest = f"{binders} : {identity} := by\n  {preparation}grind"
    earlier = next((each for each in proof.lemmas if each.endswith(rest)), None)
    if earlier is None:
        proof.lemmas.append(earlier := f"theorem identity{len(proof.lemmas)}{rest}")
    return proof.setting.applied(earlier.split()[1])


class Multiples:
    """A writer of facts about the products of k with terms in m."""

    def __init__(self, proof: Proof) -> None:
        self._proof = proof
        self._size = proof.setting.translate.size
        (self.k,) = proof.setting.problem.symbolic_setting.capacities
        if not self.k.is_constant and self.k is not terms.integer("k"):
            raise NoCertificate("for every m, a lower bound is certified only if the capacity is a number or k itself")

    def product(self, factor: Term) -> tuple[Expr, str]:
        """Return k times a term without negative weights, multiplied out, and the proof that it is that."""
        value = self._size(self.k * factor)
        return value, ring_identity(self._proof, f"{self._size(self.k)} * {self._size(factor).argument} = {value}")

    def divided(self, size: Term) -> tuple[Term, Term]:
        """Return t and r such that the size is k·t + r. If k is no number, r is the part of the size that lacks it."""
        if self.k.is_constant:
            return terms.term(0), size
        rest = Substitution({self.k: terms.term(0)})(size)
        factor = Substitution({self.k: terms.term(1)})(size - rest)
        return (factor, rest) if self.k * factor + rest is size else (terms.term(0), size)

    def divides(self, size: Term, written: Expr, need: Callable[[Expr], str]) -> str:
        """Return the proof that k divides the size, which is `written`. `need` proves a condition on the sizes."""
        k = self._size(self.k)
        if self.k.is_constant:
            return f"⟨_, {need(written.equals(k * (written / k)))}⟩"
        (whole, one), (less, other) = map(self.product, signed_parts(self.divided(size)[0]))
        return f"(multiple_of {other} {one} {need((written + less).equals(whole))})"

    def facts(self, scope: ProofScope, conditions: Sequence[Formula], roots: Sequence[terms.Node]) -> Iterator[Fact]:
        """Yield k times what is known of m and of the quotients of m under the roots, and that 2·m ≤ k·m if it is."""
        if self.k.is_constant:
            return
        setting = self._proof.setting
        known, m = [*setting.problem.symbolic_setting.assumptions, *conditions], terms.integer("m")
        candidates = []
        for node in terms.subterms([*known, *roots]):
            if node.op == "le":
                candidates += [-node.children[0], node.children[0] - 1]
            elif isinstance(node, terms.Atom) and node.op == "floor":
                remainder = node.children[0] - node.data * terms.term(node)
                candidates += [remainder, node.data - 1 - remainder, terms.term(node) - 1]
        for each in dict.fromkeys(candidates):
            only_m = {node for node in terms.subterms([each]) if node.op in ("var", "product")} == {m.atom}
            large, small = signed_parts(each)
            if only_m and scope.entails(unscaled := self._size(small) <= self._size(large)):
                (low, one), (high, other) = self.product(small), self.product(large)
                yield Fact(low <= high, f"scaled_le {one} {other} {scope.omega(unscaled)}")
        if scope.entails(several := (k := self._size(self.k)) >= 2):
            yield Fact(2 * setting.m <= k * setting.m, f"Nat.mul_le_mul_right m {scope.omega(several)}")
