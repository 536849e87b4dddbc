"""Implements the array that user code gets in a trace or an exact run. It has only the methods that are modelled."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from ...symbolic import terms
from ...symbolic.orders import When
from ..lazy.indices import look_up, store
from ..lazy.placeholders import UnplacedEntry
from ..lazy.symmetry import in_rank_order
from ..lazy.unordered import UnorderedList
from ..lazy.values import LazyChoice, LazyValue
from ..numbers.number_types import is_integer_type
from ..numbers.opaque import types_of
from ..runs import current, refuse, retrace
from ..stand_ins import calling, original_of
from .entries import INTS, MAKE_FLOATS, MODELLED, OBJECTS, TRUTHS, DTypes, cast, map_entries, object_array, select
from .examples import ArrayData, concrete, holds_traced, resolve_non_numbers, results_on_examples

# Methods that mean the function of the same name, and those that only rearrange the entries.
AS_FUNCTIONS = {"min", "max", "sum", "prod", "mean", "std", "var", "any", "all", "argmin", "argmax", "argsort", "dot"}
AS_FUNCTIONS |= {"argpartition", "searchsorted", "round", "cumsum", "cumprod", "take", "repeat"}
_REARRANGING = {"reshape", "ravel", "flatten", "squeeze", "transpose", "swapaxes", "diagonal", "copy"}


class Array(ArrayData):
    """The stand-in of a numpy array, whose entries may be positions.

    Views share `entries` just as numpy's own would, since the same indexing makes them.
    """

    __slots__ = ()
    __hash__ = None  # type: ignore[assignment]
    __array_ufunc__ = None

    @classmethod
    def like(cls, examples: list[Any], entries: Any) -> Array:
        """Return an array of these entries, with the dtypes, shape and memory order of numpy's results on examples."""
        array = cls(np.empty_like(examples[0], object), frozenset(example.dtype for example in examples))
        if len(entries) != array.entries.size:
            refuse("it makes an array of rows that differ in length", "use lists")
        array.entries[...] = object_array(entries, array.shape)
        return array

    @classmethod
    def of(cls, value: Any) -> Array:
        """Return the value as an `Array`, as `np.asarray` would."""
        if isinstance(value, Array):
            return value
        examples = results_on_examples(np.asarray, value := resolve_non_numbers(value))
        return cls.like(examples, entries_of(value, frozenset(example.dtype for example in examples)))

    def viewing(self, result: Any) -> Any:
        """Wrap what numpy made of `entries` without reading them, such as a slice, in arrays with the same dtypes."""
        if type(result) in (list, tuple):
            return type(result)(map(self.viewing, result))
        return Array(result, self.dtypes) if isinstance(result, np.ndarray) else result

    def __len__(self) -> int:
        return len(self.entries)

    def __iter__(self) -> Iterator[Any]:
        return (self.viewing(self.entries[index]) for index in range(len(self)))

    def __contains__(self, value: Any) -> bool:
        return bool(calling(np.any)(self == value))

    def __getitem__(self, index: Any) -> Any:
        index = resolve_non_numbers(index)
        if type(index) is tuple and index and _is_by_rank(index[0]) and all(map(_is_basic, index[1:])):
            return self[(slice(None), *index[1:])][index[0]]
        if _is_mask_of(index, self) and holds_traced(index) and self.entries.ndim == 1 and current().shortcuts:
            return MaskedSelection.selected(index, self)
        # A single row is a view, so it must be known which.
        if _is_by_rank(index) and not (isinstance(index, LazyValue) and self.entries.ndim > 1):
            return self._by_rank(index)
        found = self.entries[concrete(index, "an index")]
        return self.viewing(found) if isinstance(found, np.ndarray) else found

    def _by_rank(self, index: Any) -> Any:
        """Return `self[index]` without branching, for indices that came out of a sort."""
        indices = Array.of(index).entries
        columns = self.entries.reshape(len(self), -1).T
        found = np.stack([map_entries(partial(_entry_at, list(column), {}), indices) for column in columns], axis=-1)
        found = found.reshape(indices.shape + self.shape[1:])
        return self.viewing(found[()])

    def __setitem__(self, index: Any, value: Any) -> None:
        index, value = resolve_non_numbers(index), resolve_non_numbers(value)
        by_rank = _is_by_rank(index) and self.entries.ndim == 1
        by_mask = _is_mask_of(index, self) and not np.ndim(results_on_examples(np.asarray, value)[0])
        if not (by_rank or by_mask):
            index = concrete(index, "an index")
        # numpy itself says whether the value fits.
        blank = np.empty(self.shape, next(iter(self.dtypes)))
        results_on_examples(blank.__setitem__, np.zeros(Array.of(index).shape, int)[()] if by_rank else index, value)
        values = self.holding(value)
        if by_mask:
            self.entries[...] = map_entries(select, index.entries, values, self.entries)
        elif by_rank:
            slots, values = np.broadcast_arrays(Array.of(index).entries.copy(), values)
            for slot, entry in zip(slots.flat, values.flat, strict=True):
                if not (isinstance(slot, LazyChoice) and store(self.entries, slot, entry)):
                    self.entries[operator.index(slot)] = entry
        else:
            self.entries[index] = values if isinstance(self.entries[index], np.ndarray) else values.item()

    def holding(self, value: Any) -> Any:
        """Return the value's entries as they become when they are stored in this array."""
        values = Array.of(value).entries
        if self.dtypes > INTS and not all(is_integer_type(kind) for entry in values.flat for kind in types_of(entry)):
            refuse("it stores a number in an array that may hold only ints", MAKE_FLOATS)
        return object_array(entries_of(value, self.dtypes), values.shape)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(np.ndarray, name):
            raise AttributeError(f"an array has no attribute {name!r}")
        if name in ("ndim", "size", "T"):
            return self.viewing(getattr(self.entries, name))
        if name in _REARRANGING:
            return partial(self._rearranged, name)
        if not callable(method := getattr(np.ndarray, name)):
            refuse(f"it reads .{name} of an array, which is not modelled", "use indices and slices")
        return partial(calling(getattr(np, name) if name in AS_FUNCTIONS else method), self)

    def _rearranged(self, name: str, /, *arguments: Any, **options: Any) -> Any:
        return self.viewing(getattr(self.entries, name)(*concrete(arguments, name), **concrete(options, name)))

    def attribute_of_a_number(self, name: str) -> Any:
        """Return an attribute of the numpy number that this array with no axes holds.

        numpy's numbers have the attributes of such an array, but give a number where that gives an array.
        """
        attribute = getattr(self, name)

        def as_number(result: Any) -> Any:
            return result[()] if isinstance(result, Array) and not result.shape else result

        if not callable(attribute):
            return as_number(attribute)
        return lambda *arguments, **options: as_number(attribute(*arguments, **options))

    @property
    def dtype(self) -> Any:
        current().observed.distinguishes_floats = current().observed.distinguishes_ints = True
        if len(self.dtypes) > 1:
            refuse("it asks for a dtype that min, max or sorted may have changed", MAKE_FLOATS)
        return next(iter(self.dtypes))

    def astype(self, dtype: Any, order: str = "K", casting: str = "unsafe", subok: Any = True, copy: Any = True) -> Any:
        results_on_examples(np.ndarray.astype, self, dtype := original_of(dtype), order, casting)
        return calling(np.array if copy else np.asarray)(self, dtype, order=order)

    def clip(self, min: Any = None, max: Any = None, **options: Any) -> Any:
        return calling(np.clip)(self, min, max, **options)

    def tolist(self) -> Any:
        return object_array(entries_of(self, OBJECTS), self.shape).tolist()

    def item(self, *index: int) -> Any:
        return cast(self.entries.item(*index), OBJECTS, self.dtypes)

    def fill(self, value: Any) -> None:
        self[...] = Array.of(value).reshape(())

    def sort(self, axis: Any = -1, *arguments: Any, **options: Any) -> None:
        self[...] = calling(np.sort)(self, operator.index(axis), *arguments, **options)

    def partition(self, kth: Any, axis: Any = -1, *arguments: Any, **options: Any) -> None:
        self[...] = calling(np.partition)(self, kth, operator.index(axis), *arguments, **options)

    def as_number(self, convert: Callable[[Any], Any]) -> Any:
        """Return the array's one entry, if numpy lets `convert` take such an array."""
        results_on_examples(convert, self)
        return self.entries.item()

    def __bool__(self) -> bool:
        return self.entries.size > 0 and bool(self.as_number(bool))

    def __index__(self) -> int:
        return operator.index(self.as_number(operator.index))

    def __float__(self) -> float:
        return float(self.as_number(float))

    def __int__(self) -> int:
        return int(self.as_number(int))

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        """Return a real array for another library. It is read-only unless copied, since writes to it would be lost."""
        real = np.asarray(concrete(self, "code that needs a real array"), dtype)
        real.flags.writeable = bool(copy)
        return real

    def __repr__(self) -> str:
        return repr(self.entries.tolist() if holds_traced(self) else concrete(self, "repr"))

    def __str__(self) -> str:
        return repr(self) if holds_traced(self) else str(concrete(self, "str"))

    def __deepcopy__(self, _memo: object = None) -> Array:
        return Array(self.entries.copy("K"), self.dtypes)

    __copy__ = __deepcopy__


def _operator(ufunc: Any, form: str) -> Callable[..., Any]:
    """Return the method for an operator. `form` is "" for the plain one, "r" if reflected and "i" if in place."""

    def method(self: Array, *other: Any) -> Any:
        operands = (*other, self) if form == "r" else (self, *other)
        if form == "i":
            return calling(ufunc)(*operands, out=self)
        return calling(ufunc)(*operands)

    return method


_BINARY: dict[str, Any] = {
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "truediv": np.divide,
    "floordiv": np.floor_divide,
}
_BINARY |= {"mod": np.remainder, "pow": np.power, "and": np.bitwise_and, "or": np.bitwise_or, "xor": np.bitwise_xor}
_OTHERS: dict[str, Any] = {"lt": np.less, "le": np.less_equal, "gt": np.greater, "ge": np.greater_equal, "eq": np.equal}
_OTHERS |= {"ne": np.not_equal, "neg": np.negative, "pos": np.positive, "abs": np.absolute, "invert": np.invert}
for _name, _ufunc in {**_BINARY, "matmul": np.matmul, **_OTHERS}.items():
    for _form in ("",) if _name in _OTHERS else ("", "r", "i"):
        setattr(Array, f"__{_form}{_name}__", _operator(_ufunc, _form))


def entries_of(value: Any, dtypes: DTypes) -> list[Any]:
    """Return the numbers in nested lists and arrays, in order, as an array with these dtypes holds them."""
    if isinstance(value, Array):
        return [cast(entry, dtypes, value.dtypes) for entry in value.entries.flat]
    if isinstance(value, np.ndarray):
        return [cast(entry, dtypes, frozenset({value.dtype})) for entry in value.flat]
    if type(value) in (list, tuple, range):
        return [entry for part in value for entry in entries_of(part, dtypes)]
    return [cast(value, dtypes)]


def as_traced_array(value: Any) -> Any:
    """Return a new array from numpy itself as an `Array`, so that a position can later be stored in it."""
    if type(value) is np.ndarray and value.dtype in MODELLED:
        return Array.like([value], list(value.flat))
    return value


def _is_basic(index: Any) -> bool:
    return index is None or type(index) in (int, slice)


def _is_mask_of(index: Any, array: Array) -> bool:
    return isinstance(index, Array) and index.dtypes == TRUTHS and index.shape == array.shape


def _is_by_rank(index: Any) -> bool:
    """Return whether this is an index, or an array of indices, that came out of a sort."""
    is_index = isinstance(index, LazyValue | Array) or type(index) is list
    return is_index and holds_traced(index) and Array.of(index).dtypes == INTS


def _entry_at(column: list[Any], groups: dict[int, list[Any]], index: Any) -> Any:
    """Return `column[index]`. An index with no defined place in its group gives an entry that has none either."""
    if type(index) is UnplacedEntry:
        if id(index._group) not in groups:
            groups[id(index._group)] = [_entry_at(column, groups, each) for each in index._group]
        return UnplacedEntry(groups[id(index._group)], index._rank)
    return look_up(column, index) if isinstance(index, LazyChoice) else column[index]


class MaskedSelection(UnorderedList):
    """The `UnorderedList` that a mask selects from an array in a trace, as in `a[a <= middle]`.

    It can be counted and reduced, with no branch for each entry.
    """

    dtypes: DTypes

    @classmethod
    def selected(cls, mask: Array, array: Array) -> MaskedSelection:
        pairs = list(zip(mask.entries, array.entries, strict=True))
        selection = cls([(_condition(truth), entry) for truth, entry in in_rank_order(pairs) or pairs])
        selection.dtypes = array.dtypes
        return selection

    @property
    def size(self) -> int:
        return len(self)

    def __getattr__(self, name: str) -> Any:  # type: ignore[override]
        return partial(calling(getattr(np, name)), self) if name in AS_FUNCTIONS else retrace()

    __bool__ = retrace


for _name in (*_BINARY, *(f"{form}{name}" for form in "ri" for name in _BINARY), *_OTHERS):
    setattr(MaskedSelection, f"__{_name}__", retrace)


def _condition(truth: Any) -> terms.Formula:
    """Return the formula under which an entry of a mask is true."""
    if isinstance(truth, LazyChoice) and isinstance(truth._picker, When):
        return terms.any_of(truth._picker.picks(index) for index, value in enumerate(truth._values) if value)
    return terms.TRUE if truth else terms.FALSE
