"""Lists a few feasible outcomes whose costs are linear, to stand for the optimum at symbolic sizes.

Each such rival gathers the agents at a few *hubs*, which are positions of the profile, and gives each hub its own
facilities. Any feasible rival costs at least the optimum, so which ones are listed does not affect soundness.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import permutations, product
from typing import NamedTuple

from ...model.optimum import Total
from ...symbolic import terms
from ...symbolic.terms import Formula, Term

_MOST_HUBS = 3
_MOST_AWAY = 3  # groups that stand at no hub


class Delivery(NamedTuple):
    """A part of a rival outcome: some agents at one position, and the index of the place (`hub`) that serves them."""

    agents: Term
    position: Term
    hub: int


def rival_costs(
    sizes: Sequence[Term],
    positions: Sequence[Term],
    singles: int,
    total: Total,
    fits: Callable[[tuple[Term, ...]], Formula],
) -> dict[Term, Formula]:
    """Return the cost of each rival, with a condition under which a feasible outcome costs no more than that.

    The groups have these sizes and positions, and the first `singles` of them are single agents. `fits` gives a
    condition under which the facilities can be shared among hubs that have certain loads.
    """
    candidates = [*positions[singles:], *(position for position in positions if position.is_constant)]
    hubs = list(dict.fromkeys(candidates))[:_MOST_HUBS]
    cached_fits = cache(fits)
    conditions: dict[Term, Formula] = {}
    for rival in _rivals(sizes, positions, hubs, total):
        by_hub = [[delivery for delivery in rival if delivery.hub == hub] for hub in range(len(hubs))]
        if total is Total.SOCIAL:
            cost = terms.total(agents * abs(position - hubs[hub]) for agents, position, hub in rival)
        else:
            cost = terms.maximum(_radius(deliveries) for deliveries in by_hub if deliveries)
        loads = tuple(terms.total(delivery.agents for delivery in deliveries) for deliveries in by_hub)
        feasible = cached_fits(loads) & terms.all_of(delivery.agents >= 0 for delivery in rival)
        if not any(node.op == "product" for node in terms.subterms([cost])):
            conditions[cost] = conditions.get(cost, terms.FALSE) | feasible
    return conditions


def _radius(deliveries: Sequence[Delivery]) -> Term:
    """Return the largest distance when these agents are served from the middle of their positions."""
    positions = [delivery.position for delivery in deliveries]
    return (terms.maximum(positions) - terms.minimum(positions)) * Fraction(1, 2)


def _rivals(
    sizes: Sequence[Term], positions: Sequence[Term], hubs: Sequence[Term], total: Total
) -> Iterator[list[Delivery]]:
    """Yield ways to send every agent to a hub. A group that stands at no hub goes to any one of them."""
    groups = list(zip(sizes, positions, strict=True))
    away = [(size, position) for size, position in groups if position not in hubs]
    if len(away) > _MOST_AWAY:
        return
    at_home = [
        Delivery(terms.total(size for size, position in groups if position is place), place, hub)
        for hub, place in enumerate(hubs)
    ]
    for chosen in product(range(len(hubs)), repeat=len(away)):
        sent = [Delivery(size, position, hub) for (size, position), hub in zip(away, chosen, strict=True)]
        for rest in _transfers(at_home, total):
            yield [*sent, *rest]


def _transfers(at_home: list[Delivery], total: Total) -> Iterator[list[Delivery]]:
    """Yield ways to serve the agents who stand at hubs: all at their own, or with some sent to another hub.

    For the social cost, one or two agents are sent. For the max cost, all agents of one hub are.
    """
    yield at_home
    for source, target in permutations(range(len(at_home)), 2):
        agents, position, _ = at_home[source]
        others = [*at_home[:source], *at_home[source + 1 :]]
        if total is Total.MAX:
            yield [*others, Delivery(agents, position, target)]
        else:
            for sent in (terms.term(1), terms.term(2)):
                yield [*others, Delivery(agents - sent, position, source), Delivery(sent, position, target)]
