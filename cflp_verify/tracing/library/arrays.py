"""numpy arrays that hold positions. Inside they hold objects; to the function they have the type that it asked for."""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from importlib import import_module
from typing import Any, NoReturn

import numpy as np

from ...symbolic.paths import give_up
from ..bags import Bag
from ..chosen import Chosen, Computed, Lazy, resolved
from ..indices import look_up, store
from ..kinds import FLOAT, FRACTION, INT, kind_of
from ..placeholders import UnplacedIndex, Unset
from ..positions import Position, lifted, note_numpys
from ..runs import current, retrace
from ..symbolic_numbers import SymbolicReal, Unplaced
from .numeric import as_float, as_int
from .type_tests import original

MAKE_FLOATS = "make the array with dtype=float"


def holds_lazy(value: Any) -> bool:
    """Whether a position, or an entry that a trace has not resolved, is anywhere inside."""
    if isinstance(value, np.ndarray):
        return value.view(np.ndarray).dtype.kind == "O" and any(map(holds_lazy, value.flat))
    return any(map(holds_lazy, value)) if type(value) in (list, tuple) else isinstance(value, Position | Lazy | Bag)


def objects(value: Any) -> Any:
    """A plain array of objects, with Python's numbers in place of numpy's."""
    if isinstance(value, ExactArray):
        return value.view(np.ndarray)
    if isinstance(value, np.ndarray | np.generic):
        note_numpys(value)
        return np.asarray(value).astype(object)
    if isinstance(value, Chosen) and not value._numeric():
        return objects(list(value) if type(value._values[0]) is list else resolved(value))
    if isinstance(value, Bag):
        retrace()
    if type(value) in (list, tuple, range) or isinstance(value, tuple):
        return np.stack([objects(each) for each in value]) if len(value) else np.empty(0, object)
    box = np.empty((), object)
    box[()] = value
    return box


def each(function: Callable[..., Any], *arrays: Any) -> Any:
    inputs = np.broadcast_arrays(*(sources := list(map(objects, arrays))))
    results = [function(*entries) for entries in zip(*(array.flat for array in inputs), strict=True)]
    return laid_out(boxed(results).reshape(inputs[0].shape), *sources)


def laid_out(result: Any, *sources: Any) -> Any:
    """In the memory order that numpy takes from the sources. That decides whether `ravel` gives a view."""
    if result.ndim < 2:
        return result
    ordered = np.nditer([*sources, None], ["refs_ok", "zerosize_ok"], op_dtypes=[object] * (len(sources) + 1)).operands[
        -1
    ]
    ordered[...] = result
    return ordered


def note_fractions(value: Any) -> None:
    """From a position that is a fraction, numpy makes arrays of objects, whatever they later come to hold."""
    if type(value) in (list, tuple) or isinstance(value, ExactArray):
        for entry in value.flat if isinstance(value, ExactArray) else value:
            note_fractions(entry)
    elif isinstance(value, Position) and value.kinds & FRACTION:
        current().has_objects = True


def require_floats() -> None:
    """Before something that an array of objects does otherwise. A mechanism is then given floats."""
    if (run := current()).has_objects and run.reports is not None:
        run.habits.wants_floats = True
        raise TypeError("an array of floats may be one of objects")


def real(value: Any) -> Any:
    """As numpy itself would hold it. A position is rounded on the way, which stops a trace."""
    if type(value) in (list, tuple):
        return type(value)(map(real, value))
    if isinstance(value, ExactArray):
        entries = [real(entry) for entry in objects(value).flat]
        return np.array(entries, None if entries else float).reshape(value.shape)
    value = resolved(value)
    return (operator.index(value) if value.kinds == INT else float(value)) if isinstance(value, Position) else value


def wrapped(value: Any) -> Any:
    """A result, as the function gets it: an array of floats can later be given a position."""
    if type(value) in (list, tuple):
        return type(value)(map(wrapped, value))
    if type(value) is not np.ndarray or current().untouched:
        return value
    if value.dtype == object:
        if value.size and all(type(entry) in (bool, np.bool_) for entry in value.flat):
            return value.astype(bool)[()]
        note_fractions(list(value.flat))
        current().has_numpy_ints |= any(type(entry) is int for entry in value.flat)
        return value[()] if value.ndim == 0 else value.view(ExactArray)
    return value.astype(object).view(ExactArray) if value.dtype == np.float64 and value.ndim else value


def from_entries(entries: Any, dtype: Any = None) -> Any:
    """`np.array`. Beside a position every number becomes one, as numpy gives all the entries one type."""
    array = objects(entries)
    if not holds_lazy(array):
        return wrapped(np.array(real(entries), dtype))
    kind = "O" if dtype is None else np.dtype(dtype).kind
    if kind == "b":
        return each(bool, array).astype(bool)
    is_narrow = kind in "fi" and np.dtype(dtype).itemsize < 8 and (kind == "f" or any(map(_is_position, array.flat)))
    if kind not in "Ofi" or is_narrow:
        return np.array(real(wrapped(array)), dtype)
    flat = list(array.flat)
    if dtype is not None and kind == "O" and current().tracing and not _has_fractions(flat):
        give_up("it makes an array of objects that would pass for one of floats or ints", "drop dtype=object")
    flat = flat if kind == "i" else lifted(flat) or flat
    if kind != "O" or (dtype is None and any(kinds_in(entry) == FLOAT for entry in flat) and not _has_fractions(flat)):
        flat = list(map(as_int if kind == "i" else as_float, flat))
    return wrapped(laid_out(boxed(flat).reshape(array.shape), array))


def boxed(entries: list[Any]) -> Any:
    """A row of objects, which numpy has not looked into."""
    result = np.empty(len(entries), object)
    for index, entry in enumerate(entries):
        result[index] = entry
    return result


def changeable(value: Any) -> Any:
    """For a function that gives an array even of one number, which `+=` then changes in place."""
    return objects(value).view(ExactArray) if isinstance(value, Position | Lazy) else value


def kinds_in(entry: Any) -> int:
    if type(entry) is UnplacedIndex:
        return INT
    if isinstance(entry, Computed) and entry._estimate.kinds.bit_count() == 1:
        return entry._estimate.kinds
    if isinstance(entry, Chosen):
        return reduce(operator.or_, map(kinds_in, entry._values))
    return entry.kinds if isinstance(entry, Position | Unset) else kind_of(resolved(entry))


def _has_fractions(entries: Any) -> bool:
    return any(kinds_in(entry) & ~(INT | FLOAT) for entry in entries)


def as_index(index: Any) -> Any:
    return tuple(map(as_index, index)) if type(index) is tuple else real(index)


def read_entries(array: Any, index: Any) -> Any:
    """`array[index]`, where the index may come from `argsort`."""
    if hasattr(type(index), "select"):
        return index.select(array)
    is_row = array.ndim > 1 and isinstance(index, Lazy)  # a view, through which the array can be changed
    if is_row or not holds_lazy(index) or type(index) is tuple or isinstance(index, Position):
        return np.ndarray.__getitem__(array, as_index(index))
    entries = array if type(array) is np.ndarray and array.dtype == bool else objects(array)
    rows = list(entries) if array.ndim == 1 else list(map(tuple, entries))
    sides: dict[int, list[Any]] = {}

    def read(entry: Any) -> Any:
        if type(entry) is UnplacedIndex:
            if id(entry.side) not in sides:
                sides[id(entry.side)] = list(map(read, entry.side))
            if all(isinstance(each, SymbolicReal) for each in sides[id(entry.side)]):
                return Unplaced(sides[id(entry.side)], entry.rank)
        return look_up(rows, entry) if isinstance(entry, Chosen) else rows[entry]

    found = each(read, index).tolist()
    return found if array.ndim == 1 and isinstance(index, Lazy) else from_entries(found)


def _stand_in_index(index: Any) -> Any:
    """One that selects the same shape."""
    by_rank = holds_lazy(index) and type(index) is not tuple and all(kinds_in(e) == INT for e in objects(index).flat)
    return np.zeros(objects(index).shape, int)[()] if by_rank else as_index(index)


def _is_mask(index: Any) -> bool:
    return hasattr(type(index), "merged") or (type(index) is np.ndarray and index.dtype == bool)


def _is_position(entry: Any) -> bool:
    return isinstance(entry if isinstance(entry, Lazy) and entry._numeric() else resolved(entry), Position)


def _leave_to_numpy() -> NoReturn:
    cause = "it stores a number in an array that holds only ints, and may cut it off"
    if current().tracing:
        give_up(cause, MAKE_FLOATS)
    raise TypeError(cause)  # the untouched function then decides


def _if_whole(value: Any) -> Any:
    """An array of ints cuts a number off, but one that only happens to hold ints does not."""
    is_whole = kinds_in(value) == INT or (type(value) in (float, Fraction) and value % 1 == 0)
    return as_int(value) if is_whole else _leave_to_numpy()


def _calls() -> Any:
    """That module builds on this one."""
    return import_module(".array_calls", __package__)


class ExactArray(np.ndarray):
    holds_positions = True

    def unwrapped(self) -> Any:
        return objects(self)

    @property
    def dtype(self) -> Any:
        if sys._getframe(1).f_globals.get("__name__", "").startswith("numpy"):
            return np.dtype(object)
        current().habits.tells_floats = current().habits.tells_ints = True
        kinds = reduce(operator.or_, map(kinds_in, self.flat), 0) or FLOAT
        if kinds & (kinds - 1) and current().tracing and not any(kinds_in(entry) == FRACTION for entry in self.flat):
            give_up("it asks for a dtype that min, max or sorted may have changed", "drop the test")
        if not kinds & FRACTION:
            require_floats()
        return np.dtype(object if kinds & FRACTION else float if kinds & FLOAT else int)

    def __getitem__(self, index: Any) -> Any:
        return read_entries(self, index)

    def __setitem__(self, index: Any, value: Any) -> None:
        inner, values = objects(self), each(self._conversion(), value)
        if values.ndim and not isinstance(index, Bag):  # numpy itself says whether the shapes fit
            np.zeros(self.shape)[_stand_in_index(index)] = np.zeros(values.shape)
        if _is_mask(index) and all(map(_is_position, inner.flat)) and inner.size:
            values = each(lambda number: (lifted([inner.flat[0], number]) or [number])[-1], values)
        if hasattr(type(index), "merged"):
            inner[:] = retrace() if values.ndim or self.ndim != 1 else index.merged(values, inner)
        elif self.ndim == 1 and holds_lazy(index) and type(index) is not tuple and not isinstance(index, Position):
            for slot, entry in zip(
                *(array.flat for array in np.broadcast_arrays(objects(index).copy(), values)), strict=True
            ):
                if not (isinstance(slot, Chosen) and store(inner, slot, entry)):
                    inner[operator.index(slot)] = entry
        else:
            index = as_index(index)
            inner[index] = values if isinstance(inner[index], np.ndarray) else values.item()

    def _conversion(self) -> Callable[[Any], Any]:
        """What becomes of a number that is stored here."""
        if any(not kinds_in(entry) & INT for entry in self.flat) or not self.size:
            return (lambda value: value) if _has_fractions(self.flat) else as_float
        if any(kinds_in(entry) != INT for entry in self.flat):
            give_up("it stores a number in an array that may hold ints", MAKE_FLOATS)
        return _if_whole

    def require_no_ints(self) -> None:
        if self._conversion() is _if_whole:
            _leave_to_numpy()

    def __array_ufunc__(self, *arguments: Any, **options: Any) -> Any:
        return _calls().apply_ufunc(*arguments, **options)

    def __array_function__(self, function: Any, _types: Any, arguments: Any, options: Any) -> Any:
        return _calls().apply_function(function, arguments, options)

    def __repr__(self) -> str:
        return repr(objects(self).tolist()) if holds_lazy(self) else repr(real(self))

    def __str__(self) -> str:
        return repr(self) if holds_lazy(self) else str(real(self))

    def astype(self, dtype: Any, order: Any = "K", casting: Any = "unsafe", subok: Any = True, copy: Any = True) -> Any:
        inner = objects(self)
        if not copy and inner.astype(object, order, copy=False) is inner and self.is_shared_as(original(dtype)):
            return self
        copied = changeable(from_entries(self, original(dtype)))
        return copied.copy(order) if isinstance(copied, np.ndarray) else copied

    def is_shared_as(self, dtype: Any) -> bool:
        """Whether a conversion needs no copy. For fractions, the answer is not that for floats."""
        if _has_fractions(self.flat):
            current().habits.tells_floats |= np.dtype(dtype) in (float, object)
            return bool(np.dtype(dtype) == object)
        require_floats()
        return self.has_type(dtype)

    def has_type(self, dtype: Any) -> bool:
        return self._conversion() is {np.dtype(float): as_float, np.dtype(int): _if_whole}.get(np.dtype(dtype))

    def sort(self, *arguments: Any, **options: Any) -> None:
        objects(self)[...] = objects(np.sort(self, *arguments, **options))

    def partition(self, *arguments: Any, **options: Any) -> None:
        objects(self)[...] = objects(np.partition(self, *arguments, **options))

    def fill(self, value: Any) -> None:
        np.zeros(1).fill(np.zeros(objects(value).shape))  # which refuses an array
        self[...] = value


def as_method(function: Any) -> Callable[..., Any]:
    return lambda self, *arguments, **options: _calls().apply_function(function, (self, *arguments), options)


for _name in (
    "min",
    "max",
    "sum",
    "mean",
    "argmin",
    "argmax",
    "argsort",
    "argpartition",
    "round",
    "clip",
    "cumsum",
    "searchsorted",
    "std",
    "var",
    "dot",
    "take",
    "put",
):
    setattr(ExactArray, _name, as_method(getattr(np, _name)))
