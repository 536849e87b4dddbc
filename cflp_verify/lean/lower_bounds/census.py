"""Splits the agents of one profile into groups, each with one position and the same facts about its places."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise

from ...symbolic import terms
from ...symbolic.terms import Term
from ..errors import NoCertificate
from ..expressions import Expr, all_of, dist, listed, number
from .incentives import location
from .profiles import ANY_PLACE, ANYONE, Profiles
from .scope import EVIDENT, ProofScope, below


@dataclass(frozen=True)
class AgentsAtPosition:
    """Agents at one position. `known` holds of `ANY_PLACE` wherever one of them is served."""

    size: Term
    position: Expr
    known: Expr


@dataclass(frozen=True)
class _Run:
    """Consecutive agents of a group, with the proof that any one of them, `l`, belongs to it."""

    start: Term
    end: Term
    kind: tuple[Expr, Expr]  # the group's position, and what is known
    proof: str


def load(amounts: list[Expr]) -> Expr:
    """Return a sum in the shape to which `load` unfolds."""
    total = number(0, "Nat")
    for amount in reversed(amounts):
        total = amount + total
    return total


class Census:
    """The groups of one profile, and the tactic that proves `census{question}` of them.

    `mentioned` has the expressions that the rest of the proof speaks of. An agent whose answer is among them is a
    group of its own, unless that answer is a `min` or a `max`. `choices` counts the facilities that an agent may use
    at will.
    """

    def __init__(
        self, profiles: Profiles, question: int, scope: ProofScope, mentioned: Collection[Expr], choices: int
    ) -> None:
        self.question = question
        self.size = profiles.size
        self._profiles = profiles
        self._scope = scope
        self._choices = choices
        self._ranges = {index: fact for index, fact in profiles.chosen.items() if fact.question == question}
        self._named = [
            index
            for index in profiles.path.agents
            if index not in self._ranges and profiles.answer(question, profiles.size(index)) in mentioned
        ]
        runs = [self._run(start, end) for start, end in pairwise(self._boundaries())]
        kinds = list(dict.fromkeys(run.kind for run in runs))
        self.groups = [
            AgentsAtPosition(self._count([run for run in runs if run.kind == kind]), *kind) for kind in kinds
        ]
        self.tactic = self._tactic([(run, kinds.index(run.kind)) for run in runs])

    def _count(self, runs: list[_Run]) -> Term:
        """Return the number of agents, as a constant if it is one here: only then may a rival move them all."""
        total = terms.total(run.end - run.start for run in runs)
        value = None if total.is_constant else self._scope.only_value(self.size(total))
        return total if value is None else terms.term(value)

    def _at_most(self, a: Term, b: Term) -> bool:
        return (b - a).constant >= 0 if (b - a).is_constant else self._scope.entails(self.size(a) <= self.size(b))

    def _boundaries(self) -> list[Term]:
        """Return, in ascending order, the indices at which a stretch, a named agent or a range starts or ends."""
        profiles = self._profiles
        indices = [span.start for span in profiles.spans(self.question)]
        indices += [index + step for index in self._named for step in (0, 1)]
        indices += [index for fact in self._ranges.values() for index in (fact.start, fact.end)]
        ordered = [terms.term(0), profiles.n]
        for index in indices:
            earlier = [each for each in ordered if self._at_most(each, index)]
            later = [each for each in ordered if self._at_most(index, each)]
            for each in ordered:
                if each not in earlier and each not in later:
                    self._scope.decide(profiles.size(each) <= profiles.size(index))
            if not (earlier and later):
                raise NoCertificate("the agents of a profile could not be told apart")
            if not set(earlier) & set(later):
                ordered.insert(len(earlier), index)
        return ordered

    def _run(self, start: Term, end: Term) -> _Run:
        spans = self._profiles.spans(self.question)
        position = next(s.position for s in spans if self._at_most(s.start, start) and self._at_most(end, s.end))
        scope = self._scope.assuming(self.size(start) <= ANYONE, "from_l").assuming(self.size(end) > ANYONE, "to_l")
        stands = self._profiles.stands_at(self.question, ANYONE, position, scope)
        known = dict(self._known(start, end, position, scope))
        proofs = ", ".join([EVIDENT, stands, *(known.values() or ["trivial"])])
        return _Run(start, end, (position, all_of(known)), f"⟨{proofs}⟩")

    def _known(self, start: Term, end: Term, position: Expr, scope: ProofScope) -> Iterator[tuple[Expr, str]]:
        """Yield each fact about the place of an agent of this run, with its proof."""
        profiles, question = self._profiles, self.question
        n, stands = profiles.size(profiles.n), profiles.stands_at(question, ANYONE, position, scope)
        for index, fact in self._ranges.items():
            if self._at_most(fact.start, start) and self._at_most(end, fact.end):
                inside = map(scope.omega, (profiles.size(fact.start) <= ANYONE, profiles.size(fact.end) > ANYONE))
                yield profiles.no_better(index), f"best_{profiles.size(index)} l {' '.join(inside)}"
        for index in self._named:
            agent = profiles.size(index)
            answer = profiles.answer(question, agent)
            if self._at_most(index, start) and self._at_most(end, index + 1):
                yield ANY_PLACE.equals(answer), f"congrArg (G.served x{question}) {scope.omega(ANYONE.equals(agent))}"
            elif question == 0 and profiles.path.up_to_names and profiles.position(0, agent, self._scope) is position:
                left, right = (ANYONE, agent) if self._at_most(end, index) else (agent, ANYONE)
                one, other = (profiles.stands_at(0, each, position, scope) for each in (left, right))
                order = f"{left.argument} {right.argument} {scope.omega(left <= right)} {scope.omega(right < n)}"
                ascends = answer >= ANY_PLACE if left is ANYONE else answer <= ANY_PLACE
                yield ascends, f"ordered {order} ({one}.trans {other}.symm)"
        for j in range(self._choices):
            arguments = f"inside{question} inside{question} {scope.omega(n > ANYONE)} (fun _ _ _ => rfl) {stands}"
            nearest = dist(position, ANY_PLACE) <= dist(position, location(question, j))
            yield nearest, f"G.chooses {j} ⟨rfl, {EVIDENT}⟩ {arguments}"

    def _tactic(self, runs: list[tuple[_Run, int]]) -> str:
        size, question = self.size, self.question
        chain = ".start"
        for run, group in runs:
            start, end, count = map(size, (run.start, run.end, run.end - run.start))
            bounds = f"{start.argument} {end.argument} {count.argument} {group}"
            adds_up = self._scope.omega((start + count).equals(end))
            chain = f"(.next {bounds} {adds_up} (fun l from_l to_l => {run.proof})\n    {chain})"
        sums = (
            load([size(run.end - run.start) for run, group in reversed(runs) if group == index]).equals(size(each.size))
            for index, each in enumerate(self.groups)
        )
        columns = (
            listed(size(each.size) for each in self.groups),
            listed(each.position for each in self.groups),
            listed(f"fun y => {each.known}" for each in self.groups),
        )
        return (
            f"have census{question} : Census G x{question} (.of {' '.join(columns)}) :=\n"
            f"  .of_runs inside{question} {chain}\n    {below(map(self._scope.omega, sums))}"
        )
