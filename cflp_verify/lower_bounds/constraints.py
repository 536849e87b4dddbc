"""States what every deterministic, truthful mechanism below the bound satisfies on the profiles that it was asked.

A fact is a formula with a name, which is printed if the proof uses the fact. See lemma "Adversary".
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

from ..symbolic import terms
from ..symbolic.terms import Formula, Term
from .variables import TermProfile, profile_name, served_at

# What the queries ask, as their exported text says.
PURPOSE = "a truthful mechanism below the bound can answer the adversary"
# The lower estimates of an optimum that `below_bound` is first given.
FIRST_ESTIMATES = (Fraction(1, 2), Fraction(1, 64))

Facts = dict[str, Formula]


@dataclass(frozen=True)
class Incentives:
    """The facts that truthfulness, and anonymity if it is assumed, give about pairs of asked profiles."""

    asked: Sequence[TermProfile]
    anonymous: bool
    # The loss on a question of an agent with some true position. A loss is a cost, or a utility negated.
    loss: Callable[[int, int, Term], Term]
    # Whether a question's profile meets the precondition. Only then need its agents be truthful.
    meets_precondition: Callable[[int], Formula] = lambda _: terms.TRUE
    # With symbolic sizes, only so many entries of a profile are single agents. The others stand for groups.
    single_agents: int | None = None

    def facts(self, first_open: int = 0, evident_only: bool = False) -> Facts:
        """Return the facts about each pair of profiles of which one is question `first_open` or a later one.

        With `evident_only`, skip profiles that are written differently for more agents than a fact allows, though
        some answers may make those positions equal. Leaving a fact out is always sound.
        """
        most_changed = 2 if self.anonymous else 1
        facts: Facts = {}
        for p, q in combinations(range(len(self.asked)), 2):
            if q < first_open:
                continue
            pairs = enumerate(zip(self.asked[p], self.asked[q], strict=True))
            unchanged = {agent: a.equals(b) for agent, (a, b) in pairs if a is not b}
            surely_changed = sum(same is terms.FALSE for same in unchanged.values())
            if surely_changed > most_changed or (evident_only and len(unchanged) > most_changed):
                continue
            facts.update(self._no_gain(p, q, unchanged))
            if self.anonymous:
                facts.update(self._swaps(p, q, unchanged))
        return _without_trivial(facts)

    def _movers(self, unchanged: dict[int, Formula]) -> list[int]:
        return [agent for agent in unchanged if self.single_agents is None or agent < self.single_agents]

    def _no_gain(self, p: int, q: int, unchanged: dict[int, Formula]) -> Iterator[tuple[str, Formula]]:
        """Yield that if the profiles differ in one agent only, it gains in neither direction."""
        for agent in self._movers(unchanged):
            for truth, lie in ((p, q), (q, p)):
                position = self.asked[truth][agent]
                applies = _all_but(unchanged, agent) & self.meets_precondition(truth)
                name = f"in {profile_name(truth)}, agent {agent} does not gain by reporting as in {profile_name(lie)}"
                yield name, applies.implies(self.loss(truth, agent, position) <= self.loss(lie, agent, position))

    def _swaps(self, p: int, q: int, unchanged: dict[int, Formula]) -> Iterator[tuple[str, Formula]]:
        """Yield that if the profiles differ only in that two agents swap different reports, they swap their losses."""
        loss = self.loss
        for i, j in combinations(self._movers(unchanged), 2):
            a, b = self.asked[p][i], self.asked[p][j]
            applies = terms.all_of(
                [
                    _all_but(unchanged, i, j),
                    self.meets_precondition(p) | self.meets_precondition(q),
                    a.equals(self.asked[q][j]),
                    b.equals(self.asked[q][i]),
                    ~a.equals(b),
                ]
            )
            name = f"agents {i} and {j} swap their costs between {profile_name(p)} and {profile_name(q)}"
            yield name, applies.implies(loss(p, i, a).equals(loss(q, j, a)) & loss(p, j, b).equals(loss(q, i, b)))


def _all_but(unchanged: dict[int, Formula], *agents: int) -> Formula:
    return terms.all_of(same for agent, same in unchanged.items() if agent not in agents)


def _without_trivial(facts: Facts) -> Facts:
    return {name: fact for name, fact in facts.items() if fact is not terms.TRUE}


def determinism_facts(asked: Sequence[TermProfile], locations: Sequence[Sequence[Term]] = ()) -> Facts:
    """Return that two profiles which are written differently, but turn out equal, get equal answers.

    If `locations` are given for each profile, those are equal too.
    """
    facts = {}
    for p, q in combinations(range(len(asked)), 2):
        same_profile = terms.all_of(a.equals(b) for a, b in zip(asked[p], asked[q], strict=True))
        same_answer = terms.all_of(served_at(p, i).equals(served_at(q, i)) for i in range(len(asked[p])))
        if locations:
            same_answer &= terms.all_of(map(Term.equals, locations[p], locations[q]))
        facts[f"if {profile_name(p)} equals {profile_name(q)}, so do the answers"] = same_profile.implies(same_answer)
    return _without_trivial(facts)


def below_bound(cost: Term, optimum: Term, bound: Fraction, estimates: Sequence[Fraction], slack: Term) -> Formula:
    """Return a linear consequence of cost ≤ (bound − slack)·optimum, by lemma "Linear slack".

    It has a part for each of the `estimates`, which applies wherever the optimum is at least that large.
    """
    if optimum.is_constant or slack.is_constant:
        return cost <= (bound - slack) * optimum
    margins = [(optimum >= estimate).implies(cost <= bound * optimum - estimate * slack) for estimate in estimates]
    return terms.all_of([cost <= bound * optimum, (optimum > 0).implies(cost < bound * optimum), *margins])
