"""Writes the profiles, agents and answers of one path in Lean.

The mechanism is `G`. Profile q is the function `x{q}`, with the facts `inside{q}` and `is{q}`.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from ...lower_bounds.all_sizes.paths import PLACE, GroupedAdversaryPath, RangeFact
from ...lower_bounds.variables import SLACK, served_at
from ...symbolic import terms
from ...symbolic.substitution import Substitution
from ...symbolic.terms import Node, Term
from ..errors import NoCertificate
from ..expressions import FALSE, Expr, any_of, ite, name, substituted
from ..linear.sizes import is_about_sizes
from ..proof import Proof
from .scope import ProofScope

ANYONE, ANY_PLACE = name("l", "Nat"), name("y")


class Span(NamedTuple):
    """The agents from `start` up to `end`, who stand at one position."""

    start: Term
    end: Term
    position: Expr


def equal_by_cases(left: Expr, right: Expr, scope: ProofScope) -> str:
    """Return a proof that two nests of `if`s on natural numbers are equal in every case that can arise."""
    if left is right:
        return "rfl"
    if _tests_sizes(left):
        lemma, test, cases = "ite_eq_of", left.parts[0], [(part, right) for part in left.parts[1:]]
    elif _tests_sizes(right):
        lemma, test, cases = "eq_ite_of", right.parts[0], [(left, part) for part in right.parts[1:]]
    else:
        return f"{scope.omega(FALSE)}.elim"
    label, proofs = f"h{len(scope.facts)}", []
    for case, assumed in zip(cases, (test, ~test), strict=True):
        inner = scope.assuming(assumed, label)
        proof = f"{inner.omega(FALSE)}.elim" if inner.entails(FALSE) else equal_by_cases(*case, inner)
        proofs.append(f"(fun ({label} : {assumed}) => {proof})")
    return f"{lemma} {' '.join(proofs)}"


def _tests_sizes(value: Expr) -> bool:
    return value.op == "if" and is_about_sizes(value.parts[0])


def _variable_name(variable: Term) -> str:
    return str(variable.children[0].data)


def at_place(proposition: Expr, place: Expr) -> Expr:
    """Return a statement about `ANY_PLACE` at a particular place."""
    return substituted(proposition, lambda part: place if part is ANY_PLACE else None)


class Profiles:
    """The Lean text for what one path of the adversary asks and is told."""

    def __init__(self, proof: Proof, path: GroupedAdversaryPath) -> None:
        self._proof = proof
        self.path = path
        self.questions = range(len(path.profiles))
        symbolic = proof.setting.problem.symbolic_setting
        self.n = symbolic.n
        self._answers = {served_at(q, a): (q, index) for q in self.questions for a, index in enumerate(path.agents)}
        # The agents that `min` and `max` return, each with the fact that no other beats it.
        self.chosen = {self._answers[fact.best][1]: fact for fact in path.range_facts if fact.best is not None}
        variables = {_variable_name(SLACK): name("slack"), _variable_name(PLACE): ANY_PLACE}
        variables |= {_variable_name(each): name(f"i{number}", "Nat") for number, each in enumerate(self.chosen)}
        self.size = proof.setting.translator_with(variables, symbolic.entails).size
        variables |= {_variable_name(each): self.answer(q, self.size(i)) for each, (q, i) in self._answers.items()}
        self.translate = proof.setting.translator_with(variables, symbolic.entails)

    @staticmethod
    def answer(question: int, agent: Expr) -> Expr:
        return name(f"G.served x{question} {agent.argument}")

    def spans(self, question: int) -> list[Span]:
        """Return the longest stretches of agents who are written with the same position."""
        stretches = [next(same) for _, same in groupby(self.path.profiles[question], lambda each: each.position)]
        ends = [*(each.start for each in stretches[1:]), self.n]
        return [Span(s.start, end, self.translate.value(s.position)) for s, end in zip(stretches, ends, strict=True)]

    def within(self, agent: Expr, span: Span) -> Expr:
        return (self.size(span.start) <= agent) & (agent < self.size(span.end))

    def _function(self, question: int, agent: Expr) -> Expr:
        *earlier, last = self.spans(question)
        value = last.position
        for span in reversed(earlier):
            value = ite(agent < self.size(span.end), span.position, value)
        return value

    def position(self, question: int, agent: Expr, scope: ProofScope) -> Expr:
        """Return where an agent stands."""
        spans = self.spans(question)
        for position in dict.fromkeys(span.position for span in spans):
            if scope.entails(any_of(self.within(agent, span) for span in spans if span.position is position)):
                return position
        for span in spans:
            scope.decide(agent < self.size(span.end))
        raise NoCertificate("the position of an agent is not known")

    def stands_at(self, question: int, agent: Expr, position: Expr, scope: ProofScope) -> str:
        """Return the proof of an agent's position, from the hypotheses about its index."""
        cases = equal_by_cases(self._function(question, agent), position, scope)
        return f"((is{question} {agent.argument}).trans ({cases}) : x{question} {agent.argument} = {position})"

    def agree(self, one: int, other: int, movers: Sequence[Expr], scope: ProofScope) -> str:
        """Return the proof that two profiles agree on all agents but the movers."""
        assumed = {"counts": self._proof.setting.n > ANYONE}
        assumed |= {f"stays{index}": ~ANYONE.equals(each) for index, each in enumerate(movers)}
        for label, proposition in assumed.items():
            scope = scope.assuming(proposition, label)
        cases = equal_by_cases(self._function(one, ANYONE), self._function(other, ANYONE), scope)
        return f"(fun l {' '.join(assumed)} => (is{one} l).trans (Eq.trans ({cases}) (is{other} l).symm))"

    def introduce(self, roots: Sequence[Node], scope: ProofScope, tactics: list[str]) -> ProofScope:
        """Add the tactics that bring in the profiles and the chosen agents which the roots mention."""
        for variable in self._variables(roots):
            if variable in self._answers:
                question, index = self._answers[variable]
                scope = self.introduce([index], self.introduce_profile(question, scope, tactics), tactics)
            elif variable in self.chosen and str(self.size(variable)) not in scope.names:
                scope = self._choose(variable, self.chosen[variable], scope, tactics)
        return scope

    @staticmethod
    def _variables(roots: Sequence[Node]) -> Iterator[Term]:
        nodes = (node for node in terms.subterms(roots) if isinstance(node, terms.Atom) and node.op == "var")
        return map(terms.term, sorted(nodes, key=lambda node: str(node.data)))

    def introduce_profile(self, question: int, scope: ProofScope, tactics: list[str]) -> ProofScope:
        if f"x{question}" in scope.names:
            return scope
        scope = self.introduce([part for each in self.path.profiles[question] for part in each], scope, tactics)
        *earlier, inside = (self._in_domain(span.position, scope) for span in self.spans(question))
        for each in reversed(earlier):
            inside = f"(ite_inside R.inside {each} {inside})"
        tactics.append(
            f"obtain ⟨x{question}, inside{question}, is{question}⟩ := "
            f"exists_profile R.inside (fun l => {self._function(question, ANYONE)}) fun _ => {inside}"
        )
        if question == 0 and self.path.up_to_names:
            self._proof.modules.append("TiedAgents")
            tactics.append("obtain ⟨G, ordered⟩ := G.exists_in_order x0")
        return scope.naming(f"x{question}")

    def _in_domain(self, position: Expr, scope: ProofScope) -> str:
        if not (domain := self._proof.setting.domain):
            return "trivial"
        return scope.linear((position >= domain[0]) & (position <= domain[1]))

    def _choose(self, index: Term, fact: RangeFact, scope: ProofScope, tactics: list[str]) -> ProofScope:
        key = self._key(fact)
        scope = self.introduce_profile(fact.question, scope, tactics)
        scope = self.introduce([key, fact.start, fact.end], scope, tactics)
        agent, start, end = map(self.size, (index, fact.start, fact.end))
        written = at_place(self.translate.value(key), self.answer(fact.question, ANYONE))
        tactics.append(
            f"obtain ⟨{agent}, from_{agent}, to_{agent}, best_{agent}⟩ := "
            f"exists_best_between (fun l => {written}) {start.argument} {end.argument} {scope.omega(start < end)}"
        )
        return scope.assuming(start <= agent, f"from_{agent}").assuming(agent < end, f"to_{agent}").naming(str(agent))

    @staticmethod
    def _key(fact: RangeFact) -> Term:
        """Return a term in `PLACE` that the chosen agent makes largest."""
        assert fact.best is not None
        difference: Term = fact.holds.children[0] if fact.holds.op == "le" else terms.term(0)
        return Substitution({fact.best: terms.term(0)})(difference)

    def no_better(self, index: Term) -> Expr:
        """Return what `best_…` says of the place of any agent in the range from which this one was chosen."""
        fact = self.chosen[index]
        key = self.translate.value(self._key(fact))
        return key <= at_place(key, self.answer(fact.question, self.size(index)))
