"""Asking numpy itself. No rule about dtypes, shapes or wrong arguments is written down in this package.

Before a modelled function runs, the real one runs on examples: the same arguments with 1 for each position. Its answer
gives the result's dtype, shape and memory order, or the error that numpy would raise.
"""

import numbers
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ..lazy.bags import Bag
from ..lazy.chosen import Chosen, Lazy, resolved
from ..lazy.placeholders import Unplaced, Unset
from ..numbers.number_types import is_truth_type, is_whole_type
from ..numbers.opaque import TracedNumber, types_of
from ..numbers.positions import Position, TracedArray
from ..numbers.sizes import Size
from ..runs import refuse, retrace
from .entries import OBJECTS, DTypes, boxed

LISTED = "use the operations that the manual lists, or convert with .tolist() and write a loop"


class EntryArray(TracedArray):
    """The data of an `Array`: a real array of objects with its entries, and the dtypes that it may have."""

    __slots__ = ("dtypes", "entries")

    def __init__(self, entries: Any, dtypes: DTypes) -> None:
        self.entries, self.dtypes = entries, dtypes

    @property
    def shape(self) -> tuple[int, ...]:  # type: ignore[override]
        return tuple(self.entries.shape)

    def examples(self) -> list[Any]:
        return [np.zeros(self.shape, dtype) for dtype in self.dtypes]


def _mapped(function: Callable[[Any], Any], value: Any) -> Any:
    """Nested arguments, with a function applied to each number or array in them."""
    if type(value) is dict:
        return {key: _mapped(function, part) for key, part in value.items()}
    if type(value) is slice:
        return slice(*_mapped(function, (value.start, value.stop, value.step)))
    if isinstance(value, list | tuple):
        return (list if isinstance(value, list) else tuple)(_mapped(function, part) for part in value)
    return function(value)


def parts_of(value: Any) -> Iterator[Any]:
    """The numbers and arrays in nested arguments."""
    if isinstance(value, dict | list | tuple):
        for part in value.values() if isinstance(value, dict) else value:
            yield from parts_of(part)
    else:
        yield value


def holds_traced(value: Any) -> bool:
    return any(
        any(isinstance(entry, TracedNumber) for entry in part.entries.flat)
        if isinstance(part, EntryArray)
        else isinstance(part, TracedNumber | Bag)
        for part in parts_of(value)
    )


def _is_a_number(value: Any) -> bool:
    if isinstance(value, Chosen | Unplaced):
        return all(map(_is_a_number, value._values if isinstance(value, Chosen) else value._side))
    return isinstance(value, TracedNumber | numbers.Real) or is_truth_type(type(value))


def prepared(value: Any) -> Any:
    """Arguments in which only numbers are still open."""

    def settled(part: Any) -> Any:
        if isinstance(part, Bag):
            retrace()
        if isinstance(part, Size):
            refuse("it hands a size that is not fixed to numpy", "use math and //, or give numeric sizes")
        if isinstance(part, Lazy) and not _is_a_number(part):
            is_a_list = isinstance(part, Chosen) and type(part._values[0]) is list
            return prepared(list(part) if is_a_list else resolved(part))
        return part

    return _mapped(settled, value)


def _real(array: EntryArray, dtype: Any, entries: list[Any]) -> Any:
    real = np.empty_like(array.entries, dtype)
    real[...] = boxed(entries, array.shape)
    return real


def concrete(value: Any, user: str) -> Any:
    """As numpy itself would hold it. That takes a branch for each open index, and is refused for a report."""

    def plain(part: Any) -> Any:
        if isinstance(part, EntryArray):
            entries = list(map(plain, part.entries.flat))
            return _real(part, max(part.dtypes, key=_width), entries)
        if isinstance(part := resolved(part), Position) and all(map(is_whole_type, part.types)):
            return min(part.types, key=str)(int(part))
        if isinstance(part, TracedNumber):
            refuse(f"it hands a report to {user}, which is not modelled for these arguments,", LISTED)
        return part

    return _mapped(plain, value)


def _width(kind: Any) -> int:
    """numpy gives an array the widest type among its entries."""
    return "bifO".find(np.dtype(object if kind is Fraction else kind).kind)


def _example(width: int, part: Any) -> Any:
    """Of the type with this width if it may have that, and else of its narrowest."""

    def pick(kinds: Any) -> Any:
        return min(kinds, key=lambda kind: (_width(kind) != width, _width(kind), str(kind)))

    if isinstance(part, EntryArray):
        return _real(part, pick(part.dtypes), [_example(width, entry) for entry in part.entries.flat])
    return pick(types_of(part))(1) if isinstance(part, TracedNumber) else part


def _open_widths(part: Any) -> set[int]:
    if isinstance(part, EntryArray):
        inside = map(_open_widths, part.entries.flat) if part.dtypes == OBJECTS else ()
        kinds = part.dtypes
    else:
        inside, kinds = (
            (),
            types_of(part) if isinstance(part, TracedNumber) and not isinstance(part, Unset) else frozenset(),
        )
    return set(map(_width, kinds) if len(kinds) > 1 else ()).union(*inside)


def answers(function: Callable[..., Any], /, *arguments: Any, **options: Any) -> list[Any]:
    """What the real function gives on examples: one answer for each width that an argument's type may have."""
    widths = set().union(*map(_open_widths, parts_of([arguments, options])))
    found = []
    with np.errstate(all="ignore"):
        for width in sorted(widths) or [0]:
            given, keywords = _mapped(partial(_example, width), (arguments, options))
            found.append(function(*given, **keywords))
    return found
