"""Filters over the reports, in a trace.

`max(v for v in x if v <= middle)` would branch on each report, 2ⁿ ways. Its value does not depend on their order, so
the filter runs on the sorted reports, and gives a bag of items that are each there under a condition. Its extremes are
terms. To count or sort it takes n + 1 ways. Whatever could tell its order starts the trace again, without bags.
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
from ..numbers.number_types import is_whole_type
from ..numbers.opaque import TracedNumber
from ..numbers.positions import Position, TracedArray, joint_types
from ..numbers.symbolic import OrderedReal, SymbolicReal, terms_in_any_order
from ..runs import current, retrace
from .placeholders import whole_sides

_FEWEST = 4  # below this, branching on each is as quick
MOST_WAYS = 8  # for one item


Guarded = list[tuple[Formula, Any]]


class Bag:
    """A list in an unknown order. With `by_rank`, it has one entry for each agent, here in the order of their ranks."""

    def __init__(self, items: Guarded, by_rank: bool = False) -> None:
        self._items, self._by_rank = items, by_rank

    def _guarded(self) -> Guarded:
        return self._items

    def _take(self) -> list[Any]:
        return [item for present, item in self._guarded() if decide(present)]

    def __len__(self) -> int:
        return len(self._take())

    def __bool__(self) -> bool:
        return decide(terms.any_of(present for present, _ in self._guarded()))

    def __add__(self, other: Any) -> Bag:
        if type(other) not in (list, Bag):
            retrace()
        return Bag(self._items + (other._items if type(other) is Bag else [(terms.TRUE, item) for item in other]))

    __array_ufunc__ = None
    __radd__ = retrace  # it may stand for `+=`, which must change the list on the left
    __iter__ = __reversed__ = __contains__ = __getattr__ = __getitem__ = __setitem__ = __delitem__ = __repr__ = retrace
    __iadd__ = __mul__ = __rmul__ = __eq__ = __lt__ = __le__ = __gt__ = __ge__ = __hash__ = retrace


class Stream(Bag):
    """A generator's bag: it is computed when it is used, and can be used once."""

    def __init__(self, compute: Callable[[], Bag]) -> None:
        self._pending, self._by_rank = [compute], False

    def _guarded(self) -> Guarded:
        return self._pending.pop()()._items if self._pending else retrace()

    __len__ = __bool__ = __next__ = __add__ = __radd__ = retrace


def narrowed_to_extreme(bag: Bag, largest: bool) -> list[Any]:
    """A list with the same largest, or smallest, item."""
    items = bag._guarded()
    if not all(isinstance(item, SymbolicReal) for _, item in items):
        return contents(Bag(items))
    if not Bag(items):
        return []
    items = items if largest else items[::-1]
    last = items[0][1]._term
    for present, item in items[1:]:
        last = terms.ite(present, item._term, last)
    types, values = joint_types([item for _, item in items]), [item._term * (1 if largest else -1) for _, item in items]
    if all(terms.evidently_nonnegative(high - low) for low, high in pairwise(values)):
        return [SymbolicReal(last, types)]
    return [SymbolicReal(terms.ite(present, item._term, last), types) for present, item in items]


def is_infinite(item: object) -> bool:
    return isinstance(item, float) and math.isinf(item)


def _adds_in_any_order(item: Any) -> bool:
    return isinstance(item, Position) or is_whole_type(type(item)) or is_infinite(item)


def contents(items: Iterable[Any]) -> list[Any]:
    """For a use that does not depend on the order. Plain floats do depend on it, when they are added."""
    if not isinstance(items, Bag):
        return whole_sides(list(items))
    found = items._take()
    return found if all(map(_adds_in_any_order, found)) else retrace()


def _in_ascending_order(items: Any) -> list[Any] | None:
    """The items sorted, if they are symbolic numbers and a bag may be tried."""
    is_a_row = type(items) in (list, tuple) or (isinstance(items, TracedArray) and len(items.shape) == 1)
    if not current().shortcuts or current().gathering or not is_a_row or len(items) < _FEWEST:
        return None
    if not all(isinstance(item, SymbolicReal) for item in items):
        return None
    if len({item.types for item in items}) > 1:
        return None
    statistic = order_statistics(terms_in_any_order(items))
    return [OrderedReal(statistic, rank, joint_types(items)) for rank in range(len(items))]


def _are_the_reports(items: Sequence[Any]) -> bool:
    return tuple(item._term for item in items) == current().agents


def reaches(value: Any, wanted: Callable[[Any], bool], depth: int = 4) -> bool:
    """Whether it is wanted, or holds something that is."""
    if wanted(value):
        return True
    if not depth or isinstance(value, TracedNumber | TracedArray | Bag | type | ModuleType):
        return False
    inside = (value.__closure__ or ()) if isinstance(value, FunctionType) else gc.get_referents(value)
    return any(reaches(each, wanted, depth - 1) for each in inside)


def _changes_when_read(value: Any) -> bool:
    return isinstance(value, Iterator | defaultdict) and not isinstance(value, Bag)


def gather(comprehension: Callable[[Any], Any], items: Any, lazy: bool, filters: bool) -> Any:
    """A comprehension over `items` whose body is an expression. It may call only what `hooks.call` knows to be pure."""
    if not isinstance(items, Bag) and _in_ascending_order(items) is None:
        return comprehension(items)
    if reaches(comprehension, _changes_when_read):  # then the order of the items matters
        return comprehension(items)

    def compute() -> Bag:
        if isinstance(items, Bag):
            return Bag(_through(comprehension, items._guarded()), items._by_rank and not filters)
        ascending = [(terms.TRUE, item) for item in _in_ascending_order(items) or retrace()]
        return Bag(_through(comprehension, ascending), not filters and _are_the_reports(items))

    return Stream(compute) if lazy else compute()


def _through(comprehension: Callable[[Any], Any], items: Guarded) -> Guarded:
    results = []
    current().gathering += 1
    try:
        for present, item in items:
            ways = both_ways(partial(lambda one: list(comprehension([one])), item), MOST_WAYS) or retrace()
            results += [(present & condition, value) for condition, values in ways for value in values]
    finally:
        current().gathering -= 1
    return results
