"""Whether two outcomes place the same facilities, in formulas and on fractions.

Facilities of equal capacity are interchangeable. For lotteries, "the same" means the same distribution.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from ...encoding.profiles import SymbolicAgent, SymbolicProfile
from ...encoding.service import Encoding
from ...model.evaluation import Evaluation
from ...model.outcome import Draw
from ...model.rounding import Chance, same_distribution
from ...symbolic import terms
from ...symbolic.terms import Formula, Term

Side = tuple[Encoding, SymbolicProfile, SymbolicAgent | None]


def outcomes_differ(one: Side, other: Side) -> Formula:
    """Satisfiable exactly when the locations differ or, given seats, where that agent is served. Never negate it."""
    capacities = one[0].symbolic_setting.capacities
    # If the distributions differ, some outcome has a different probability in each; the solver picks which.
    picked = [terms.real(f"_picked{facility}") for facility in range(len(capacities))]
    picked_service = terms.real("_picked_service")

    def same_locations(left: Sequence[Term], right: Sequence[Term]) -> Formula:
        def count(locations: Sequence[Term], site: Term, capacity: Term) -> Term:
            pairs = zip(locations, capacities, strict=True)
            return terms.total(terms.ite(y.equals(site) & c.equals(capacity), 1, 0) for y, c in pairs)

        in_order = terms.all_of(a.equals(b) for a, b in zip(left, right, strict=True))
        pairs = zip(left, capacities, strict=True)
        return in_order | terms.all_of(count(left, y, c).equals(count(right, y, c)) for y, c in pairs)

    def value(side: Side, of_draw: Callable[[Draw[Term]], Term]) -> Term:
        return side[0].expectation(side[1], of_draw)

    def located(side: Side, facility: int) -> Term:
        return value(side, lambda draw: side[1].bind(draw.locations[facility]))

    def served(side: Side, draw: Draw[Term]) -> Term:
        return side[0].served_at(draw, side[2]) if side[2] else picked_service

    def probability(side: Side) -> Term:
        def matches(draw: Draw[Term]) -> Term:
            same = same_locations(picked, [side[1].bind(location) for location in draw.locations])
            return terms.ite(same & served(side, draw).equals(picked_service), 1, 0)

        return value(side, matches)

    if one[0].program.is_lottery or other[0].program.is_lottery:
        return probability(one) > probability(other)
    left, right = ([located(side, facility) for facility in range(len(capacities))] for side in (one, other))
    services = [value(side, partial(served, side)) for side in (one, other)]
    return ~same_locations(left, right) | ~services[0].equals(services[1])


def same_outcome(one: Evaluation, other: Evaluation, agent: int | None = None) -> bool:
    def chances(evaluation: Evaluation) -> Iterator[Chance]:
        for allocation in evaluation.allocations:
            placed = sorted(zip(evaluation.setting.capacities, allocation.locations, strict=True))
            service = () if agent is None else (allocation.locations[allocation.assignment[agent]],)
            yield (*(location for _, location in placed), *service), allocation.probability

    return same_distribution(chances(one), chances(other), max(one.noise, other.noise))
