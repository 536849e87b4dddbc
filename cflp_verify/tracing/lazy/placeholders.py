"""Implements entries that Python or numpy leave undefined, and on which a rule must therefore not depend."""

from collections.abc import Sequence
from typing import Any

from ..numbers.number_types import Types
from ..numbers.opaque import types_of
from ..runs import impure, refuse
from .values import LazyValue


class UnplacedEntry(LazyValue):
    """An entry of a group whose order is undefined: a set, or one side of a partition.

    It cannot be read alone. Only all the entries of its group together can, by a use that ignores their order.
    """

    __slots__ = ("_group", "_rank")
    _group: Sequence[Any]
    _rank: int

    def __init__(self, group: Sequence[Any], rank: int) -> None:
        object.__setattr__(self, "_group", group)
        object.__setattr__(self, "_rank", rank)

    def _types(self) -> Types:
        return frozenset().union(*map(types_of, self._group))

    def _resolve(self) -> Any:
        refuse("it reads an entry that a set or a partition leaves in no defined place", "sort them first")


def unplaced(group: Sequence[Any]) -> list[Any]:
    """Return a placeholder for each entry of a group whose order is undefined."""
    return [UnplacedEntry(group, rank) for rank in range(len(group))] if len(group) > 1 else list(group)


def with_complete_groups(items: list[Any]) -> list[Any]:
    """Return the items, with real values for the placeholders of each group that is there in full.

    The result is right only for a use that ignores the order.
    """
    if UnplacedEntry not in map(type, items):
        return items
    ranks: dict[int, list[int]] = {}
    for item in items:
        if type(item) is UnplacedEntry:
            ranks.setdefault(id(item._group), []).append(item._rank)

    def is_complete(item: Any) -> bool:
        return type(item) is UnplacedEntry and sorted(ranks[id(item._group)]) == list(range(len(item._group)))

    return [item._group[item._rank] if is_complete(item) else item for item in items]


class UnsetEntry(LazyValue):
    """An entry of `np.empty` in which nothing has been stored. Reading it makes the function impure."""

    __slots__ = ("_kind",)
    _kind: type

    def __init__(self, kind: type) -> None:
        object.__setattr__(self, "_kind", kind)

    def _types(self) -> Types:
        return frozenset({self._kind})

    def _resolve(self) -> Any:
        impure("it reads an entry of np.empty in which it has stored nothing")
