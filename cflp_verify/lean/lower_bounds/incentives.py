"""Derives what truthfulness and anonymity say about pairs of profiles that differ in one agent or in two."""

from collections.abc import Iterator
from itertools import combinations

from ...lower_bounds.bound import Bound
from ..expressions import Expr, any_of, dist, name
from ..setting import LeanSetting
from .profiles import ANYONE, Profiles
from .scope import EVIDENT, DeferredFact, ProofScope


def location(question: int, facility: object) -> Expr:
    return name(f"G.place x{question} {facility}")


class IncentiveFacts:
    """The facts that hold between the answers on one path, whatever the ratio."""

    def __init__(self, setting: LeanSetting, bound: Bound, profiles: Profiles, scope: ProofScope) -> None:
        self._setting = setting
        self._bound = bound
        self._profiles = profiles
        self._scope = scope
        self._agents = list(map(profiles.size, profiles.path.agents))

    def facts(self) -> Iterator[DeferredFact]:
        for p, q in combinations(self._profiles.questions, 2):
            movers = self._movers(p, q)
            for truth, lie in ((p, q), (q, p)):
                if len(movers) == 1:
                    yield from self._no_gain(truth, lie, *movers)
                elif movers:
                    yield from self._swap(truth, lie, *movers)

    def same_agents(self) -> Iterator[DeferredFact]:
        """Yield that two indices which turn out equal have equal answers."""
        answer = self._profiles.answer
        for i, j in combinations(self._agents, 2):
            if {i.op, j.op} != {"number"}:
                for question in self._profiles.questions:
                    same = i.equals(j).implies(answer(question, i).equals(answer(question, j)))
                    yield DeferredFact(same, f"congrArg (G.served x{question})")

    def _movers(self, p: int, q: int) -> tuple[Expr, ...]:
        """Return the agent, or under anonymity the two, outside whom the profiles agree. There may be none."""
        profiles, scope = self._profiles, self._scope

        def moves(agent: Expr) -> Expr:
            pairs = ((a, b) for a in profiles.spans(p) for b in profiles.spans(q) if a.position is not b.position)
            return any_of(profiles.within(agent, a) & profiles.within(agent, b) for a, b in pairs)

        suspects = [agent for agent in self._agents if not scope.entails(~moves(agent))]
        for count in (1, 2) if self._bound.anonymous else (1,):
            for movers in combinations(suspects, count):
                if scope.entails(moves(ANYONE).implies(any_of(map(ANYONE.equals, movers)))):
                    return movers if count == 1 or not scope.decide(movers[0].equals(movers[1])) else ()
        return ()

    def _no_gain(self, truth: int, lie: int, agent: Expr) -> Iterator[DeferredFact]:
        profiles, scope = self._profiles, self._scope
        position = profiles.position(truth, agent, scope)
        paid = dist(position, profiles.answer(truth, agent))
        arguments = (
            f"inside{truth} inside{lie} {scope.omega(agent < self._setting.n)} "
            f"{profiles.agree(truth, lie, [agent], scope)} {profiles.stands_at(truth, agent, position, scope)}"
        )
        yield DeferredFact(paid <= dist(position, profiles.answer(lie, agent)), f"G.truthful {arguments}")
        for j in range(len(self._setting.capacities) if self._bound.free else 0):
            yield DeferredFact(paid <= dist(position, location(lie, j)), f"G.chooses {j} ⟨rfl, {EVIDENT}⟩ {arguments}")

    def _swap(self, p: int, q: int, i: Expr, j: Expr) -> Iterator[DeferredFact]:
        profiles, scope = self._profiles, self._scope
        places = [(question, agent) for question in (p, q) for agent in (i, j)]
        v, w, *after = positions = [profiles.position(*place, scope) for place in places]
        if after != [w, v]:
            return
        proofs = [
            profiles.stands_at(*place, position, scope) for place, position in zip(places, positions, strict=True)
        ]
        named = " ".join(scope.omega(agent < self._setting.n) for agent in (i, j))
        same_cost = dist(v, profiles.answer(q, j)).equals(dist(v, profiles.answer(p, i)))
        term = f"G.anonymous rfl inside{p} {named} {profiles.agree(p, q, [i, j], scope)} {' '.join(proofs)}"
        yield DeferredFact(((v < w) | (w < v)).implies(same_cost), term)
