"""Evaluates filters over the reports in a trace, without a branch for each report.

`max(v for v in x if v <= middle)` would branch on each report, 2ⁿ ways. Its value does not depend on their order, so
the filter runs on the sorted reports, and gives an `UnorderedList` of items that are each there under a condition. Its
extremes are terms. To count or sort it takes n + 1 ways. Whatever could tell its order starts the trace again, without
shortcuts. See lemma "Filter on sorted reports".
"""

from __future__ import annotations

import gc
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from types import FunctionType, ModuleType
from typing import Any

from ...symbolic import terms
from ...symbolic.paths import both_ways, decide
from ...symbolic.sorting import order_statistics
from ...symbolic.terms import Formula
from ..numbers.number_types import is_integer_type
from ..numbers.opaque import TracedNumber
from ..numbers.positions import Position, TracedArray, joint_types
from ..numbers.symbolic import OrderedReal, SymbolicReal, terms_in_any_order
from ..runs import current, retrace
from .placeholders import with_complete_groups

_FEWEST = 4  # below this, branching on each is as quick
MOST_WAYS = 8  # the ways in which the body may go for one item


GuardedItems = list[tuple[Formula, Any]]  # items, each with the condition under which it is there


class UnorderedList:
    """A list whose order is unknown, and each of whose items is there under a condition.

    With `by_rank`, it has one entry for each agent, and they are stored in the order of the agents' ranks.
    """

    def __init__(self, items: GuardedItems, by_rank: bool = False) -> None:
        self._items, self._by_rank = items, by_rank

    def _guarded(self) -> GuardedItems:
        return self._items

    def _take(self) -> list[Any]:
        """Return the items that are there, branching on each condition."""
        return [item for present, item in self._guarded() if decide(present)]

    def __len__(self) -> int:
        return len(self._take())

    def __bool__(self) -> bool:
        return decide(terms.any_of(present for present, _ in self._guarded()))

    def __add__(self, other: Any) -> UnorderedList:
        if type(other) is UnorderedList:
            return UnorderedList(self._items + other._items)
        if type(other) is list:
            return UnorderedList(self._items + [(terms.TRUE, item) for item in other])
        return retrace()

    __array_ufunc__ = None
    __radd__ = retrace  # it may stand for `+=`, which must change the list on the left
    __iter__ = __reversed__ = __contains__ = __getattr__ = __getitem__ = __setitem__ = __delitem__ = __repr__ = retrace
    __iadd__ = __mul__ = __rmul__ = __eq__ = __lt__ = __le__ = __gt__ = __ge__ = __hash__ = retrace


class UnorderedGenerator(UnorderedList):
    """The `UnorderedList` of a generator expression. It is computed when it is used, and can be used once."""

    def __init__(self, compute: Callable[[], UnorderedList]) -> None:
        self._pending, self._by_rank = [compute], False

    def _guarded(self) -> GuardedItems:
        return self._pending.pop()()._items if self._pending else retrace()

    __len__ = __bool__ = __next__ = __add__ = __radd__ = retrace


def narrowed_to_extreme(unordered: UnorderedList, largest: bool) -> list[Any]:
    """Return a plain list with the same largest, or smallest, item. For numbers it branches only on emptiness."""
    items = unordered._guarded()
    if not all(isinstance(item, SymbolicReal) for _, item in items):
        return items_in_any_order(UnorderedList(items))
    if not UnorderedList(items):
        return []
    items = items if largest else items[::-1]
    # Some item is there, so `last`, the last one that is, can stand for each absent one and leave the extreme as it is.
    last = items[0][1]._term
    for present, item in items[1:]:
        last = terms.ite(present, item._term, last)
    types = joint_types([item for _, item in items])
    sign = 1 if largest else -1
    values = [item._term * sign for _, item in items]
    if all(terms.evidently_nonnegative(high - low) for low, high in pairwise(values)):
        return [SymbolicReal(last, types)]
    return [SymbolicReal(terms.ite(present, item._term, last), types) for present, item in items]


def is_infinite(item: object) -> bool:
    return isinstance(item, float) and math.isinf(item)


def _adds_in_any_order(item: Any) -> bool:
    return isinstance(item, Position) or is_integer_type(type(item)) or is_infinite(item)


def items_in_any_order(items: Iterable[Any]) -> list[Any]:
    """Return the items as a plain list, for a use that does not depend on their order.

    A sum of plain floats does depend on it, so an `UnorderedList` that holds one starts the trace again.
    """
    if not isinstance(items, UnorderedList):
        return with_complete_groups(list(items))
    found = items._take()
    return found if all(map(_adds_in_any_order, found)) else retrace()


def _in_ascending_order(items: Any) -> list[Any] | None:
    """Return the items sorted, if they are symbolic numbers to which the shortcut may apply. Else return None."""
    is_a_row = type(items) in (list, tuple) or (isinstance(items, TracedArray) and len(items.shape) == 1)
    if not current().shortcuts or current().unordered_depth or not is_a_row or len(items) < _FEWEST:
        return None
    if not all(isinstance(item, SymbolicReal) for item in items):
        return None
    if len({item.types for item in items}) > 1:
        return None
    statistic = order_statistics(terms_in_any_order(items))
    return [OrderedReal(statistic, rank, joint_types(items)) for rank in range(len(items))]


def _are_the_reports(items: Sequence[Any]) -> bool:
    return tuple(item._term for item in items) == current().agents


def refers_to(value: Any, wanted: Callable[[Any], bool], depth: int = 4) -> bool:
    """Return whether the value passes the test `wanted`, or holds one that does within `depth` references."""
    if wanted(value):
        return True
    if not depth or isinstance(value, TracedNumber | TracedArray | UnorderedList | type | ModuleType):
        return False
    inside = (value.__closure__ or ()) if isinstance(value, FunctionType) else gc.get_referents(value)
    return any(refers_to(each, wanted, depth - 1) for each in inside)


def _changes_when_read(value: Any) -> bool:
    return isinstance(value, Iterator | defaultdict) and not isinstance(value, UnorderedList)


def apply_unordered(comprehension: Callable[[Any], Any], items: Any, lazy: bool, filters: bool) -> Any:
    """Apply a comprehension to the sorted items and return an unordered result, or else apply it as Python would.

    While it runs on sorted items, `dispatch.stand_in` lets its body call only functions with no effects.
    """
    if not isinstance(items, UnorderedList) and _in_ascending_order(items) is None:
        return comprehension(items)
    if refers_to(comprehension, _changes_when_read):  # then the order of the items matters
        return comprehension(items)

    def compute() -> UnorderedList:
        if isinstance(items, UnorderedList):
            return UnorderedList(_applied_to_each(comprehension, items._guarded()), items._by_rank and not filters)
        ascending = [(terms.TRUE, item) for item in _in_ascending_order(items) or retrace()]
        return UnorderedList(_applied_to_each(comprehension, ascending), not filters and _are_the_reports(items))

    return UnorderedGenerator(compute) if lazy else compute()


def _applied_to_each(comprehension: Callable[[Any], Any], items: GuardedItems) -> GuardedItems:
    """Return the comprehension's results for each item in turn, each with the condition under which it arises."""
    results = []
    current().unordered_depth += 1
    try:
        for present, item in items:
            ways = both_ways(partial(lambda one: list(comprehension([one])), item), MOST_WAYS) or retrace()
            results += [(present & condition, value) for condition, values in ways for value in values]
    finally:
        current().unordered_depth -= 1
    return results
