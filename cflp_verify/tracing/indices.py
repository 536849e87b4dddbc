"""Reading and storing by an index that came out of a sort, in a trace."""

from collections.abc import Iterable, Sequence
from typing import Any

from ..symbolic.orders import AtRank, RankOf
from .chosen import FAILED, Chosen, choose, resolved, stored_by_rank


def look_up(container: Any, index: Chosen) -> Any:
    """`container[index]`, for a list, a tuple, a dict or an array."""
    plain = all(type(value) in (int, str) for value in index._values)
    return found if plain and (found := index._map(container.__getitem__)) is not FAILED else container[resolved(index)]


def store(container: Any, index: Chosen, value: Any) -> bool:
    """`container[index] = value`, for an entry of a sorted list. A dict must have all the keys already."""
    picker, slots = index._picker, index._values
    keys = container if type(container) is dict else range(len(container))
    if not isinstance(picker, AtRank) or any(type(slot) not in (int, str) or slot not in keys for slot in slots):
        return False
    if len(set(slots)) < len(slots):
        return False
    for slot, new in zip(slots, stored_by_rank(picker, [container[slot] for slot in slots], value), strict=True):
        container[slot] = new
    return True


_MISSING = object()


def _may_be_missing(value: Any) -> bool:
    return value is _MISSING or (isinstance(value, Chosen) and any(map(_may_be_missing, value._values)))


class Table:
    """A dict whose order and size nothing can tell. So a store by a sorted index may add all of its keys at once."""

    def __init__(self, pairs: Iterable[tuple[Any, Any]]) -> None:
        self._entries: dict[Any, Any] = {}
        for key, value in pairs:
            self[key] = value

    def __setitem__(self, key: Any, value: Any) -> None:
        if isinstance(key, Chosen) and all(type(slot) in (int, str) for slot in key._values):
            self._entries = dict.fromkeys(key._values, _MISSING) | self._entries
            if store(self._entries, key, value):
                return
        self._entries[resolved(key)] = value

    def __getitem__(self, key: Any) -> Any:
        value = look_up(self._entries, key) if isinstance(key, Chosen) else self._entries[key]
        if _may_be_missing(value) and (value := resolved(value)) is _MISSING:
            raise KeyError(resolved(key))
        return value


def ranks_of(entries: Sequence[Any]) -> list[Any] | None:
    """For all the indices in sorted order, the rank of each index."""
    first = entries[0] if entries else None
    if not isinstance(first, Chosen) or not isinstance(first._picker, AtRank):
        return None
    order, indices = first._picker.order, list(range(len(entries)))
    for rank, entry in enumerate(entries):
        if not (isinstance(entry, Chosen) and entry._picker == AtRank(order, rank) and entry._numeric()):
            return None
        if list(entry._values) != indices:
            return None
    return [choose(RankOf(order, item), indices) for item in indices]
