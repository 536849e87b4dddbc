"""Asks numpy itself about dtypes, shapes and wrong arguments, so that no rule about them is written down here.

Before a modelled function runs, the real one runs on examples: the same arguments with 1 for each position. Its answer
gives the result's dtype, shape and memory order, or the error that numpy would raise.
"""

import numbers
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ..lazy.placeholders import UnplacedEntry, UnsetEntry
from ..lazy.unordered import UnorderedList
from ..lazy.values import LazyChoice, LazyValue, resolved
from ..numbers.number_types import is_integer_type, is_truth_type
from ..numbers.opaque import TracedNumber, types_of
from ..numbers.positions import Position, TracedArray
from ..numbers.sizes import Size
from ..runs import refuse, retrace
from .entries import OBJECTS, DTypes, object_array

LISTED = "use the operations that the manual lists, or convert with .tolist() and write a loop"


class ArrayData(TracedArray):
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
    """Return nested arguments with a function applied to each number or array in them."""
    if type(value) is dict:
        return {key: _mapped(function, part) for key, part in value.items()}
    if type(value) is slice:
        return slice(*_mapped(function, (value.start, value.stop, value.step)))
    if isinstance(value, list | tuple):
        return (list if isinstance(value, list) else tuple)(_mapped(function, part) for part in value)
    return function(value)


def parts_of(value: Any) -> Iterator[Any]:
    """Yield the numbers and arrays in nested arguments."""
    if isinstance(value, dict | list | tuple):
        for part in value.values() if isinstance(value, dict) else value:
            yield from parts_of(part)
    else:
        yield value


def holds_traced(value: Any) -> bool:
    """Return whether nested arguments hold a traced number or an unordered list, also inside an array."""
    for part in parts_of(value):
        if isinstance(part, ArrayData):
            if any(isinstance(entry, TracedNumber) for entry in part.entries.flat):
                return True
        elif isinstance(part, TracedNumber | UnorderedList):
            return True
    return False


def _is_a_number(value: Any) -> bool:
    if isinstance(value, LazyChoice | UnplacedEntry):
        return all(map(_is_a_number, value._values if isinstance(value, LazyChoice) else value._group))
    return isinstance(value, TracedNumber | numbers.Real) or is_truth_type(type(value))


def resolve_non_numbers(value: Any) -> Any:
    """Return nested arguments with every lazy value resolved, except those that are numbers."""

    def settled(part: Any) -> Any:
        if isinstance(part, UnorderedList):
            retrace()
        if isinstance(part, Size):
            refuse("it hands a size that is not fixed to numpy", "use math and //, or give numeric sizes")
        if isinstance(part, LazyValue) and not _is_a_number(part):
            is_a_list = isinstance(part, LazyChoice) and type(part._values[0]) is list
            return resolve_non_numbers(list(part) if is_a_list else resolved(part))
        return part

    return _mapped(settled, value)


def _real(array: ArrayData, dtype: Any, entries: list[Any]) -> Any:
    real = np.empty_like(array.entries, dtype)
    real[...] = object_array(entries, array.shape)
    return real


def concrete(value: Any, needed_by: str) -> Any:
    """Return nested arguments as numpy itself would hold them. `needed_by` names their use, for a message.

    That takes a branch for each lazy index, and is refused for a report.
    """

    def plain(part: Any) -> Any:
        if isinstance(part, ArrayData):
            entries = list(map(plain, part.entries.flat))
            return _real(part, max(part.dtypes, key=_width), entries)
        if isinstance(part := resolved(part), Position) and all(map(is_integer_type, part.types)):
            return min(part.types, key=str)(int(part))
        if isinstance(part, TracedNumber):
            refuse(f"it hands a report to {needed_by}, which is not modelled for these arguments,", LISTED)
        return part

    return _mapped(plain, value)


def _width(kind: Any) -> int:
    """Return a type's place in the order bool, int, float, object. numpy gives an array the widest of its entries'."""
    return "bifO".find(np.dtype(object if kind is Fraction else kind).kind)


def _example(width: int, part: Any) -> Any:
    """Return a real example of a number or an array, in its type of this width or else in its narrowest."""

    def pick(kinds: Any) -> Any:
        return min(kinds, key=lambda kind: (_width(kind) != width, _width(kind), str(kind)))

    if isinstance(part, ArrayData):
        return _real(part, pick(part.dtypes), [_example(width, entry) for entry in part.entries.flat])
    return pick(types_of(part))(1) if isinstance(part, TracedNumber) else part


def _open_widths(part: Any) -> set[int]:
    """Return the widths of the types among which that of a number, an array or one of its entries is undecided."""
    kinds: Any = ()
    widths: set[int] = set()
    if isinstance(part, ArrayData):
        kinds = part.dtypes
        if part.dtypes == OBJECTS:
            widths = widths.union(*map(_open_widths, part.entries.flat))
    elif isinstance(part, TracedNumber) and not isinstance(part, UnsetEntry):
        kinds = types_of(part)
    if len(kinds) > 1:
        widths.update(map(_width, kinds))
    return widths


def results_on_examples(function: Callable[..., Any], /, *arguments: Any, **options: Any) -> list[Any]:
    """Return what the real function gives on examples: one result for each width that an argument's type may have."""
    widths = set().union(*map(_open_widths, parts_of([arguments, options])))
    found = []
    with np.errstate(all="ignore"):
        for width in sorted(widths) or [0]:
            given, keywords = _mapped(partial(_example, width), (arguments, options))
            found.append(function(*given, **keywords))
    return found
