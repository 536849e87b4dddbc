"""Values that are left open until they are needed, other than the entries of a sorted list."""

from collections.abc import Sequence
from typing import Any

from ..symbolic import terms
from ..symbolic.paths import decide, give_up
from .chosen import Chosen, Lazy
from .runs import impure


class ChosenSet(Lazy):
    """`set(order[:k])`. A member is found without the order within; any other use makes it a real set for good."""

    __slots__ = ("_members", "_real")
    _members: list[Chosen]
    _real: Any

    def __init__(self, members: list[Chosen]) -> None:
        object.__setattr__(self, "_members", members)
        object.__setattr__(self, "_real", None)

    def _resolve(self) -> Any:
        if self._real is None:
            object.__setattr__(self, "_real", {member._resolve() for member in self._members})
        return self._real

    def _numeric(self) -> bool:
        return False

    def __contains__(self, index: Any) -> bool:
        if self._real is not None or type(index) is not int:
            return index in self._resolve()
        picks = (one._picker.picks(i) for one in self._members for i, value in enumerate(one._values) if value == index)
        return decide(terms.any_of(picks))


def set_of(items: list[Any]) -> Any:
    indices = all(type(item) is Chosen and all(type(value) is int for value in item._values) for item in items)
    return ChosenSet(items) if items and indices else set(items)


class UnplacedIndex(Lazy):
    """An index on one side of a partition. It can only fetch that side from an array."""

    __slots__ = ("rank", "side")
    side: Sequence[Any]
    rank: int

    def __init__(self, side: Sequence[Any], rank: int) -> None:
        object.__setattr__(self, "side", side)
        object.__setattr__(self, "rank", rank)

    def _resolve(self) -> Any:
        give_up("it reads an index that a partition leaves in no defined place", "use argsort")


class Unset(Lazy):
    """An entry of `np.empty`, in a replay too."""

    __slots__ = ("kinds",)
    kinds: int

    def __init__(self, kinds: int) -> None:
        object.__setattr__(self, "kinds", kinds)

    def _resolve(self) -> Any:
        impure("it reads an entry of np.empty in which it has stored nothing")
