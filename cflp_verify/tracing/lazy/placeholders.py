"""Entries that Python or numpy leave open, and on which a rule must therefore not depend."""

from collections.abc import Sequence
from typing import Any

from ..numbers.number_types import Types
from ..numbers.opaque import types_of
from ..runs import impure, refuse
from .chosen import Lazy


class Unplaced(Lazy):
    """An entry of a set, or of one side of a partition, in no defined order. Only all of them together can be read."""

    __slots__ = ("_rank", "_side")
    _side: Sequence[Any]
    _rank: int

    def __init__(self, side: Sequence[Any], rank: int) -> None:
        object.__setattr__(self, "_side", side)
        object.__setattr__(self, "_rank", rank)

    def _types(self) -> Types:
        return frozenset().union(*map(types_of, self._side))

    def _resolve(self) -> Any:
        refuse("it reads an entry that a set or a partition leaves in no defined place", "sort them first")


def unplaced(side: Sequence[Any]) -> list[Any]:
    return [Unplaced(side, rank) for rank in range(len(side))] if len(side) > 1 else list(side)


def whole_sides(items: list[Any]) -> list[Any]:
    """For a use that ignores the order: the items, with the values of any side that is there in full."""
    if Unplaced not in map(type, items):
        return items
    ranks: dict[int, list[int]] = {}
    for item in items:
        if type(item) is Unplaced:
            ranks.setdefault(id(item._side), []).append(item._rank)

    def is_whole(item: Any) -> bool:
        return type(item) is Unplaced and sorted(ranks[id(item._side)]) == list(range(len(item._side)))

    return [item._side[item._rank] if is_whole(item) else item for item in items]


class Unset(Lazy):
    """An entry of `np.empty`."""

    __slots__ = ("_kind",)
    _kind: type

    def __init__(self, kind: type) -> None:
        object.__setattr__(self, "_kind", kind)

    def _types(self) -> Types:
        return frozenset({self._kind})

    def _resolve(self) -> Any:
        impure("it reads an entry of np.empty in which it has stored nothing")
