"""Says whether two outcomes place the same facilities, in formulas and on fractions.

Facilities of equal capacity are interchangeable. For lotteries, "the same" means the same distribution.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ...encoding.profiles import SymbolicAgent, SymbolicProfile
from ...encoding.service import Encoding
from ...model.evaluation import Evaluation
from ...model.numbers import write_profile
from ...model.outcome import Draw
from ...model.rounding import Chance, same_distribution
from ...symbolic import terms
from ...symbolic.terms import Formula, Term

_PICKED_SERVICE = terms.real("_picked_service")


class ComparedOutcome(NamedTuple):
    """A mechanism's outcome on a symbolic profile. With `agent`, it includes the place where that agent is served."""

    encoding: Encoding
    profile: SymbolicProfile
    agent: SymbolicAgent | None = None

    def expectation(self, of_draw: Callable[[Draw[Term]], Term]) -> Term:
        return self.encoding.expectation(self.profile, of_draw)

    def location(self, facility: int) -> Term:
        """Returns where the facility stands, for an outcome that is no lottery."""
        return self.expectation(lambda draw: self.profile.bind(draw.locations[facility]))

    def served_at(self, draw: Draw[Term]) -> Term:
        """Returns where the agent is served. Without an agent it is one fixed term, which never makes a difference."""
        return self.encoding.served_at(draw, self.agent) if self.agent else _PICKED_SERVICE

    def probability_of_picked(self) -> Term:
        """Returns the probability of one outcome that the solver is free to pick."""
        capacities = self.encoding.symbolic_setting.capacities
        picked = [terms.real(f"_picked{facility}") for facility in range(len(capacities))]

        def is_picked(draw: Draw[Term]) -> Term:
            same = _same_facilities(picked, list(map(self.profile.bind, draw.locations)), capacities)
            return terms.ite(same & self.served_at(draw).equals(_PICKED_SERVICE), 1, 0)

        return self.expectation(is_picked)


def outcomes_differ(one: ComparedOutcome, other: ComparedOutcome) -> Formula:
    """Returns a formula that can be met exactly when the two outcomes differ, by lemma "Equal outcomes".

    It may have free variables of its own, so never negate it.
    """
    if one.encoding.program.is_lottery or other.encoding.program.is_lottery:
        return one.probability_of_picked() > other.probability_of_picked()
    capacities = one.encoding.symbolic_setting.capacities
    left = [one.location(facility) for facility in range(len(capacities))]
    right = [other.location(facility) for facility in range(len(capacities))]
    here, there = one.expectation(one.served_at), other.expectation(other.served_at)
    return ~_same_facilities(left, right, capacities) | ~here.equals(there)


def _same_facilities(left: Sequence[Term], right: Sequence[Term], capacities: Sequence[Term]) -> Formula:
    """Returns the formula that both lists of locations have equally many facilities of each capacity at each place."""

    def count(locations: Sequence[Term], site: Term, capacity: Term) -> Term:
        pairs = zip(locations, capacities, strict=True)
        return terms.total(terms.ite(y.equals(site) & c.equals(capacity), 1, 0) for y, c in pairs)

    # Equality in order implies the rest, and is far easier for the solver to see.
    in_order = terms.all_of(a.equals(b) for a, b in zip(left, right, strict=True))
    facilities = zip(left, capacities, strict=True)
    return in_order | terms.all_of(count(left, y, c).equals(count(right, y, c)) for y, c in facilities)


def same_outcome(one: Evaluation, other: Evaluation, agent: int | None = None) -> bool:
    """Returns whether two real outcomes build the same facilities, and serve `agent` at the same place."""

    def chances(evaluation: Evaluation) -> Iterator[Chance]:
        for allocation in evaluation.allocations:
            placed = sorted(zip(evaluation.setting.capacities, allocation.locations, strict=True))
            service = () if agent is None else (allocation.locations[allocation.assignment[agent]],)
            yield (*(location for _, location in placed), *service), allocation.probability

    return same_distribution(chances(one), chances(other), max(one.noise, other.noise))


def write_locations(outcome: Evaluation) -> str:
    """Returns the locations as text, with "or" between the outcomes of a lottery."""
    return " or ".join(write_profile(allocation.locations, ", ") for allocation in outcome.allocations)
