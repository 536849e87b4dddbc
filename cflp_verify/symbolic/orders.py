"""Writing the stable order of some keys as formulas that say which item has which rank."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property

from . import terms
from .counting import at_most
from .origins import Origin, noted
from .sorting import OrderStatistic, order_statistics
from .terms import Formula, Term


class Order:
    """The stable sorted order of some items, as formulas in their keys.

    `keys` has a row for each item, and rows are compared from the left. `firsts` are the rows' first keys, in any
    order.
    """

    def __init__(self, keys: Sequence[Sequence[Term]], firsts: Sequence[Term]) -> None:
        self.keys, self._firsts = keys, firsts
        self.precedes, self.within = cache(self._precedes), cache(self._within)

    def _precedes(self, one: int, other: int) -> Formula:
        """Return the formula that item `one` comes before item `other`."""
        # From the last key to the first, `result` says who wins if all the earlier keys tie.
        result = terms.TRUE if one < other else terms.FALSE
        for a, b in zip(self.keys[one][::-1], self.keys[other][::-1], strict=True):
            if result is terms.TRUE:
                result = a <= b
            elif result is terms.FALSE:
                result = a < b
            else:
                result = (a < b) | ((a <= b) & result)
        return result

    def _within(self, item: int, rank: int) -> Formula:
        """Return the formula that the item has this rank or a lower one."""
        size = len(self.keys)
        if not 0 <= rank < size - 1:
            return terms.FALSE if rank < 0 else terms.TRUE
        counted = at_most(rank, [self.precedes(other, item) for other in range(size) if other != item])
        origin = Origin("within", keys=self.keys, rank=rank, item=item)
        if rank == 0:
            return noted(counted, origin)
        # Counting is needed only at a tie, which spares the solver most of it. If the key is below the next rank's,
        # at most `rank` others can come first. And an item within the rank has a key of at most that rank's.
        key = self.keys[item][0]
        return noted((key < self.statistic(rank + 1)) | (key <= self.statistic(rank)) & counted, origin)

    def has_rank(self, item: int, rank: int) -> Formula:
        origin = Origin("has_rank", keys=self.keys, rank=rank, item=item)
        return noted(self.within(item, rank) & ~self.within(item, rank - 1), origin)

    @cached_property
    def statistic(self) -> OrderStatistic:
        """The function from a rank to the first key at that rank."""
        return order_statistics(self._firsts)

    @property
    def is_settled(self) -> bool:
        """Whether the items evidently stand in order already."""
        return all(self.precedes(item - 1, item) is terms.TRUE for item in range(1, len(self.keys)))

    def is_by(self, reports: Sequence[Term]) -> bool:
        """Return whether this is the order of these reports, with equal ones in agent order."""
        if [key[0] for key in self.keys] != list(reports):
            return False
        return Order([key[1:] for key in self.keys], ()).is_settled


@dataclass(frozen=True)
class AtRank:
    """A picker that takes a value for each item, and picks that of the item with this rank."""

    order: Order
    rank: int

    def picks(self, item: int) -> Formula:
        """Return the formula that this item is the one picked."""
        return self.order.has_rank(item, self.rank)

    def term(self, values: Sequence[Term]) -> Term:
        """Return the picked value as one term, in the simplest form that the values allow."""
        order, rank = self.order, self.rank
        origin = Origin("at_rank", tuple(values), order.keys, rank=rank)
        if all(value.is_constant for value in values):
            # Written as a difference, so that a running total over the ranks keeps one step for each item.
            usual = Counter(values).most_common(1)[0][0]
            steps = (
                (value - usual)
                * (terms.ite(order.within(item, rank), 1, 0) - terms.ite(order.within(item, rank - 1), 1, 0))
                for item, value in enumerate(values)
                if value is not usual
            )
            return noted(usual + terms.total(steps), origin)
        if (slope := slope_of([key[0] for key in order.keys], values)) is not None:
            # Each value is the same linear function of its key, so items that tie have equal values.
            return values[0] + (order.statistic(rank) - order.keys[0][0]) * slope
        if rank == 0 and len(order.keys[0]) == 1:
            best, least = values[0], order.keys[0][0]
            for value, (key,) in zip(values[1:], order.keys[1:], strict=True):
                best, least = terms.ite(key < least, value, best), terms.minimum([least, key])
            return noted(best, origin)
        return noted(_first_picked(self, values), origin)


@dataclass(frozen=True)
class RankOf:
    """A picker that takes a value for each rank, and picks that of this item's rank."""

    order: Order
    item: int

    def picks(self, rank: int) -> Formula:
        return self.order.has_rank(self.item, rank)

    def term(self, values: Sequence[Term]) -> Term:
        result = values[-1]
        for rank in reversed(range(len(values) - 1)):
            if values[rank] is not values[rank + 1]:
                result = terms.ite(self.order.within(self.item, rank), values[rank], result)
        return noted(result, Origin("rank_of", tuple(values), self.order.keys, item=self.item))


@dataclass(frozen=True)
class When:
    """A picker that takes two values, and picks the second where the condition holds and the first elsewhere."""

    condition: Formula

    def picks(self, index: int) -> Formula:
        return self.condition if index else ~self.condition

    def term(self, values: Sequence[Term]) -> Term:
        return terms.ite(self.condition, values[1], values[0])


Picker = AtRank | RankOf | When


def _first_picked(picker: Picker, values: Sequence[Term]) -> Term:
    result = values[-1]
    for index in reversed(range(len(values) - 1)):
        result = terms.ite(picker.picks(index), values[index], result)
    return result


def slope_of(keys: Sequence[Term], values: Sequence[Term]) -> Fraction | None:
    """Return the factor a if each value is a times its key plus one and the same term, and else None."""
    steps = [(key - keys[0], value - values[0]) for key, value in zip(keys, values, strict=True)]
    step, rise = next(((a, b) for a, b in steps if not a.is_constant), steps[0])
    slope = Fraction(dict(rise.parts).get(step.children[0], 0)) / step.data[1] if step.children else Fraction(0)
    return slope if all(rise is step * slope for step, rise in steps) else None
