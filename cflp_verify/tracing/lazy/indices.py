"""Reads and stores by an index that came out of a sort, in a trace, without branching on the index."""

from collections.abc import Iterable, Sequence
from typing import Any

from ...symbolic.orders import AtRank, RankOf
from ..numbers.positions import TracedArray
from .sets import LazyIndexSet
from .values import FAILED, LazyChoice, choose, is_index, resolved, stored_by_rank


def _are_keys(values: Sequence[Any]) -> bool:
    return all(is_index(value) or type(value) is str for value in values)


def look_up(container: Any, index: LazyChoice) -> Any:
    """Return `container[index]`, for a list, a tuple, a dict or an array."""
    found = index._map(container.__getitem__) if _are_keys(index._values) else FAILED
    return container[resolved(index)] if found is FAILED else found


def store(container: Any, index: LazyChoice, value: Any) -> bool:
    """Do `container[index] = value` without branching, and return whether that was possible.

    The index must be an entry of a sorted list of distinct keys, all of which the container has already.
    """
    picker, slots = index._picker, index._values
    keys = container if type(container) is dict else range(len(container))
    if not isinstance(picker, AtRank) or not _are_keys(slots) or any(slot not in keys for slot in slots):
        return False
    if len(set(slots)) < len(slots):
        return False
    for slot, new in zip(slots, stored_by_rank(picker, [container[slot] for slot in slots], value), strict=True):
        container[slot] = new
    return True


_MISSING = object()


def _may_be_missing(value: Any) -> bool:
    return value is _MISSING or (isinstance(value, LazyChoice) and any(map(_may_be_missing, value._values)))


class SubscriptOnlyDict:
    """A dict that is only ever subscripted, so that nothing can tell its order or its size.

    A store by a sorted index may therefore add all the keys that the index could be, marked as missing.
    """

    def __init__(self, pairs: Iterable[tuple[Any, Any]]) -> None:
        self._entries: dict[Any, Any] = {}
        for key, value in pairs:
            self[key] = value

    def __setitem__(self, key: Any, value: Any) -> None:
        if isinstance(key, LazyChoice) and _are_keys(key._values):
            self._entries = dict.fromkeys(key._values, _MISSING) | self._entries
            if store(self._entries, key, value):
                return
        self._entries[resolved(key)] = value

    def __getitem__(self, key: Any) -> Any:
        value = look_up(self._entries, key) if isinstance(key, LazyChoice) else self._entries[key]
        if _may_be_missing(value) and (value := resolved(value)) is _MISSING:
            raise KeyError(resolved(key))
        return value


def shared_table(entries: Sequence[Any], picker: type[AtRank | RankOf]) -> list[Any] | None:
    """Return the list of numbers from which each entry i is picked by `picker(order, i)`, for one order, or None."""
    first = entries[0] if entries else None
    if not (isinstance(first, LazyChoice) and isinstance(first._picker, picker) and first._is_numeric()):
        return None
    order, table = first._picker.order, list(first._values)
    for i, entry in enumerate(entries):
        if not (isinstance(entry, LazyChoice) and entry._picker == picker(order, i) and entry._is_numeric()):
            return None
        if list(entry._values) != table:
            return None
    return table


def ranks_of(entries: Sequence[Any]) -> list[Any] | None:
    """Return the rank of each index, if the entries are all the indices in sorted order. Else return None."""
    indices = list(range(len(entries)))
    if shared_table(entries, AtRank) != indices:
        return None
    return [choose(RankOf(entries[0]._picker.order, item), indices) for item in indices]


def _is_number_at_a_rank(entry: Any) -> bool:
    return isinstance(entry, LazyChoice) and isinstance(entry._picker, AtRank) and entry._is_numeric()


def ranks_held(entries: Any, index: int) -> tuple[RankOf, set[int]] | None:
    """Turn `index in entries` into a question about a rank, if the entries are part of a list of sorted indices.

    Returns the picker for the rank of `index`, and the ranks that the entries have. Otherwise it returns None.
    """
    entries = entries._members if type(entries) is LazyIndexSet and entries._real is None else entries
    if not (type(entries) in (list, tuple) or (isinstance(entries, TracedArray) and entries.shape)) or not len(entries):
        return None
    if not all(map(_is_number_at_a_rank, entries)):
        return None
    order, indices = entries[0]._picker.order, list(entries[0]._values)
    if indices.count(index) != 1 or any(e._picker.order is not order or list(e._values) != indices for e in entries):
        return None
    return RankOf(order, indices.index(index)), {each._picker.rank for each in entries}
