"""Stand-ins for sorting, extremes, sums and filters."""

import dataclasses
import heapq
import operator
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from ...symbolic import terms
from ...symbolic.orders import AtRank
from ...symbolic.sorting import order_statistics
from ..lazy.indices import ranks_of
from ..lazy.sets import PositionSet, set_of
from ..lazy.unordered import (
    UnorderedGenerator,
    UnorderedList,
    apply_unordered,
    is_infinite,
    items_in_any_order,
    narrowed_to_extreme,
)
from ..lazy.values import choose, resolved
from ..numbers.exact import ExactNumber
from ..numbers.long_lists import LongList
from ..numbers.number_types import INT, computed_types, has_floats
from ..numbers.opaque import OpaqueNumber, sign_of, types_of
from ..numbers.positions import as_positions, joint_types
from ..numbers.sizes import AllValues, AnyNumberOfReports, symbolic_int
from ..numbers.symbolic import OrderedReal, SymbolicReal, terms_in_any_order
from ..runs import current
from ..stand_ins import calling, stands_for
from .every_m import Capacities
from .sort_keys import has_its_own_order, order_of

_value = operator.attrgetter("_value")


def _keyed(iterable: Any, key: Any) -> tuple[list[Any], list[Any]]:
    """Return the items and their keys. An iterator gives each item just before its key is taken, as `groupby` needs."""
    if key is not None and isinstance(iterable, Iterator):
        pairs = [(item, calling(key)(item)) for item in iterable]
        items = [item for item, _ in pairs]
        return as_positions(items) or items, [each for _, each in pairs]
    items = list(iterable)
    items = as_positions(items) or items
    return items, items if key is None else [*map(calling(key), items)]


def _by_keys(items: list[Any], keys: list[Any], reverse: Any) -> list[Any]:
    """Return the items in the stable order of their keys, as lazy choices if the order is symbolic."""
    if (order := order_of(keys, bool(reverse))) is None:
        return [items[i] for i in sorted(range(len(items)), key=keys.__getitem__, reverse=reverse)]
    return items if order.is_settled else [choose(AtRank(order, rank), items) for rank in range(len(items))]


@stands_for(sorted)
def in_order(iterable: Any, /, *, key: Any = None, reverse: Any = False) -> Any:
    sorted((), reverse=reverse)  # some versions of Python refuse None
    if isinstance(iterable, AnyNumberOfReports) and key is None and not reverse:
        return iterable.in_order()
    if key is None:
        iterable = items_in_any_order(iterable)
        if (positions := as_positions([item for item in iterable if not is_infinite(item)])) is not None:
            ends = [item for item in iterable if is_infinite(item)]
            ascending = [*(end for end in ends if end < 0), *_ascending(positions), *(end for end in ends if end > 0)]
            return ascending[::-1] if reverse else ascending
    return _by_keys(*_keyed(list(iterable), key), reverse)


def _ascending(positions: list[Any]) -> list[Any]:
    """Sort positions without branching. See lemma "Merging sorted sequences"."""
    if isinstance(positions[0], ExactNumber):
        return sorted(positions, key=_value)
    statistic, types = order_statistics(terms_in_any_order(positions)), joint_types(positions)
    return [OrderedReal(statistic, rank, types) for rank in range(len(positions))]


def _extreme(original: Callable[..., Any], *arguments: Any, key: Any = None, **options: Any) -> Any:
    """Stand in for `original`, which is `min` or `max`."""
    sign = 1 if original is max else -1
    if len(arguments) == 1:
        if issubclass(type(arguments[0]), LongList) and not options:
            return arguments[0].extreme_entry(sign, calling(key))
        if key is None and (found := _extreme_at_symbolic_size(arguments[0], original is max)) is not None:
            return found
    if not arguments or options.keys() - {"default"} or (options and len(arguments) > 1):
        return original(*arguments, key=key, **options)  # the call is wrong, so this raises
    iterable = arguments[0] if len(arguments) == 1 else arguments
    if key is None:
        iterable = iterable.ascending if isinstance(iterable, PositionSet) else iterable
        if isinstance(iterable, UnorderedList):
            iterable = narrowed_to_extreme(iterable, original is max)
        else:
            iterable = items_in_any_order(iterable)
        if (found := _extreme_of_numbers(original, iterable)) is not None:
            return found
    items, keys = _keyed(iterable, key)
    if (order := order_of(keys, original is max, by_greater=original is max)) is not None:
        return choose(AtRank(order, 0), items)
    return items[original(range(len(items)), key=keys.__getitem__)] if items else original(items, **options)


def _extreme_at_symbolic_size(items: Any, largest: bool) -> Any:
    """Return the extreme of the capacities, the agents' values or the reports at a symbolic size, or else None."""
    if type(items) is Capacities:
        return items[0]
    if largest and isinstance(items, AllValues):
        return SymbolicReal(AllValues.LARGEST)
    if isinstance(items, AnyNumberOfReports):
        return items.in_order()[-1 if largest else 0]
    return None


def _extreme_of_numbers(original: Callable[..., Any], items: list[Any]) -> Any:
    """Return the extreme of numbers among which one is a position or is opaque, without branching. Else None."""
    sign = 1 if original is max else -1
    if (opaque := next((item for item in items if isinstance(item, OpaqueNumber)), None)) is not None:
        return OpaqueNumber(opaque.source, frozenset().union(*map(types_of, items)), min(map(sign_of, items)))
    if items and all(type(item) is ExactNumber for item in items):
        return original(items, key=_value)
    # An infinity on the losing side cannot be the extreme.
    positions = as_positions([item for item in items if not (is_infinite(item) and item * sign < 0)])
    if not positions:
        return None
    if isinstance(positions[0], ExactNumber):
        return original(positions, key=_value)
    largest = terms.maximum(sign * value for value in terms_in_any_order(positions))
    return SymbolicReal(sign * largest, joint_types(positions))


least, greatest = stands_for(min)(partial(_extreme, min)), stands_for(max)(partial(_extreme, max))


@stands_for(sum)
def total(iterable: Any, /, start: Any = 0) -> Any:
    if isinstance(iterable, AllValues):
        return start + SymbolicReal(AllValues.SUM)
    items = items_in_any_order(iterable)
    if (positions := as_positions([start, *items])) is None:
        return sum(items, start)
    types = INT
    for each in {position.types for position in positions}:
        types = computed_types(operator.add, types, each)
    if isinstance(positions[0], ExactNumber):  # a float may be rounded at each step
        return sum(positions) if has_floats(types) else ExactNumber(sum(map(_value, positions)), types)
    return SymbolicReal(terms.total(terms_in_any_order(positions)), types)


@stands_for(any)
def _any(iterable: Any) -> bool:
    return any(items_in_any_order(iterable) if isinstance(iterable, UnorderedList) else iterable)


@stands_for(all)
def _all(iterable: Any) -> bool:
    return all(items_in_any_order(iterable) if isinstance(iterable, UnorderedList) else iterable)


@stands_for(list)
def _list(*arguments: Any) -> Any:
    if len(arguments) == 1 and issubclass(type(arguments[0]), LongList):
        return arguments[0].copy()
    if arguments and type(arguments[0]) in (UnorderedList, UnorderedGenerator):
        return UnorderedList(arguments[0]._guarded())
    return list(*arguments)


def _is_hashed(items: Any) -> bool:
    return isinstance(items, set | frozenset | dict)


@stands_for(set)
def _set(*arguments: Any) -> Any:
    return set_of(list(arguments[0])) if len(arguments) == 1 and not _is_hashed(arguments[0]) else set(*arguments)


@stands_for(len)
def _len(items: Any, /) -> Any:
    return symbolic_int(items.length) if issubclass(type(items), LongList | AnyNumberOfReports) else len(items)


@stands_for(filter)
def _filter(function: Any, iterable: Any) -> Any:
    if function is None or not current().shortcuts:
        return filter(function, iterable)
    return apply_unordered(lambda items: (item for item in items if calling(function)(item)), iterable, True, True)


def _first_few(original: Callable[..., Any], n: int, iterable: Iterable[Any], key: Any = None) -> Any:
    """Stand in for `heapq.nsmallest` or `heapq.nlargest`.

    `heapq` compares with `==` too, so records with only a `__lt__` may tie otherwise than in `sorted`.
    """
    if operator.index(n) < 1:
        return []
    items, keys = _keyed(iterable if key else items_in_any_order(iterable), key)
    if any(map(has_its_own_order, keys)):
        indices = range(len(items))
        return [
            items[i]
            for i in original(n, iter(indices) if isinstance(iterable, Iterator) else indices, keys.__getitem__)
        ]
    descending = original is heapq.nlargest
    return (_by_keys(items, keys, descending) if key else in_order(items, reverse=descending))[:n]


for _original in (heapq.nsmallest, heapq.nlargest):
    stands_for(_original)(partial(_first_few, _original))


def _sort(items: list[Any], **options: Any) -> None:
    """Stand in for `list.sort`. As in Python, a key function finds the list empty while it is being sorted."""
    entries, items[:] = items[:], []
    try:
        entries = in_order(entries, **options)
        if items:
            raise ValueError("list modified during sort")
    finally:
        items[:] = entries


def _index(items: list[Any], *arguments: Any) -> Any:
    """Stand in for `list.index`. In a list of sorted indices the answer is a rank, and needs no branch."""
    is_index = len(arguments) == 1 and type(arguments[0]) is int and 0 <= arguments[0] < len(items)
    return ranks[arguments[0]] if is_index and (ranks := ranks_of(items)) else items.index(*arguments)


LIST_METHODS: dict[str, Callable[..., Any]] = {"sort": _sort, "index": _index}


def presort(items: Any) -> None:
    """Sort a list of positions just before code with no source calls `list.sort` on it.

    That method cannot be replaced there, but it does not branch on a list that is in order already.
    """
    if type(items) is list and items and all(isinstance(item, SymbolicReal) for item in items):
        _sort(items)


def _on_resolved_argument(function: Callable[..., Any]) -> None:
    """Register a stand-in that resolves the first argument, for a function that looks at its class with no hook."""
    stands_for(function)(lambda value, /, *rest, **options: function(resolved(value), *rest, **options))


for _function in (
    dataclasses.asdict,
    dataclasses.astuple,
    dataclasses.replace,
    dataclasses.fields,
    dataclasses.is_dataclass,
):
    _on_resolved_argument(_function)
