"""`set(order[:k])`, in a trace. Asking for a member does not need the order within."""

from typing import Any

from ..symbolic import terms
from ..symbolic.paths import decide
from .chosen import Chosen, Lazy


class ChosenSet(Lazy):
    """For any other use it becomes a real set, and then stays that one."""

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
