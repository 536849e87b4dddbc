"""Implements sets for a trace, in which the members cannot be hashed."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from ...symbolic import terms
from ...symbolic.counting import at_most
from ...symbolic.paths import decide
from ...symbolic.sorting import order_statistics
from ..numbers.positions import as_positions, joint_types
from ..numbers.symbolic import OrderedReal, terms_in_any_order
from ..runs import current, refusal
from .placeholders import unplaced, with_complete_groups
from .values import LazyChoice, LazyValue, is_index


class LazyIndexSet(LazyValue):
    """A set of indices that came out of a sort, such as `set(order[:k])`.

    A test of membership does not branch on the order within the set. Any other use makes it a real set for good.
    """

    __slots__ = ("_members", "_real")
    _members: list[LazyChoice]
    _real: Any

    def __init__(self, members: list[LazyChoice]) -> None:
        object.__setattr__(self, "_members", members)
        object.__setattr__(self, "_real", None)

    def _resolve(self) -> Any:
        if self._real is None:
            object.__setattr__(self, "_real", {member._resolve() for member in self._members})
        return self._real

    def __contains__(self, index: Any) -> bool:
        if self._real is not None or not is_index(index):
            return index in self._resolve()
        picks = (one._picker.picks(i) for one in self._members for i, value in enumerate(one._values) if value == index)
        return decide(terms.any_of(picks))


class PositionSet:
    """A set of symbolic positions, such as `set(x)`.

    It can be counted, searched, joined and sorted. Its own order depends on hashes, so it is left undefined.
    """

    def __init__(self, positions: list[Any]) -> None:
        statistic, types = order_statistics(terms_in_any_order(positions)), joint_types(positions)
        self.ascending = [OrderedReal(statistic, rank, types) for rank in range(len(positions))]  # with repeats

    def __len__(self) -> int:
        steps = [low._term < high._term for low, high in pairwise(self.ascending)]
        return 1 + next(count for count in range(len(steps) + 1) if decide(at_most(count, steps)))

    def __bool__(self) -> bool:
        return True

    def __contains__(self, value: Any) -> bool:
        if (position := self.ascending[0].coerce(value)) is None:
            hash(value)  # as in a real set, this raises for a list. For an opaque number it refuses
            return any(member == value for member in self.ascending)
        return decide(terms.any_of(position._term.equals(member._term) for member in self.ascending))

    def __iter__(self) -> Iterator[Any]:
        later = [high for low, high in pairwise(self.ascending) if low < high]
        return iter(unplaced([self.ascending[0], *later]))

    def union(self, *others: Iterable[Any]) -> Any:
        return set_of([*self.ascending, *(member for other in others for member in other)])

    def __or__(self, other: Any) -> Any:
        return self.union(other.ascending if type(other) is PositionSet else other)

    _unmodelled = refusal("it changes or compares a set of reports", "make a list of it, with sorted")
    __getattr__ = __ior__ = __eq__ = __le__ = __ge__ = __lt__ = __gt__ = __and__ = __sub__ = __repr__ = _unmodelled
    __ror__ = __rand__ = __rsub__ = __hash__ = _unmodelled


def set_of(items: list[Any]) -> Any:
    """Return a set of the items: a `PositionSet`, a `LazyIndexSet` or a real set, according to what they are."""
    if current().tracing and (positions := as_positions(with_complete_groups(items))):
        return PositionSet(positions)
    indices = all(type(item) is LazyChoice and all(map(is_index, item._values)) for item in items)
    return LazyIndexSet(items) if items and indices else set(items)
