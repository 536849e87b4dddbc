"""An array in a trace or an exact run. It stores its dtype and shape, and has only the methods that are modelled."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from ...symbolic import terms
from ...symbolic.orders import When
from ..lazy.bags import Bag
from ..lazy.chosen import Chosen, Lazy
from ..lazy.indices import look_up, store
from ..lazy.placeholders import Unplaced
from ..lazy.symmetry import in_rank_order
from ..numbers.number_types import is_whole_type
from ..numbers.opaque import types_of
from ..runs import current, refuse, retrace
from ..stand_ins import calling, undisguised
from .entries import INTS, MAKE_FLOATS, MODELLED, OBJECTS, TRUTHS, DTypes, boxed, cast, each, select
from .examples import EntryArray, answers, concrete, holds_traced, prepared

# Methods that mean the function of the same name, and those that only rearrange the entries.
AS_FUNCTIONS = {"min", "max", "sum", "prod", "mean", "std", "var", "any", "all", "argmin", "argmax", "argsort", "dot"}
AS_FUNCTIONS |= {"argpartition", "searchsorted", "round", "cumsum", "cumprod", "take", "repeat"}
_REARRANGING = {"reshape", "ravel", "flatten", "squeeze", "transpose", "swapaxes", "diagonal", "copy"}


class Array(EntryArray):
    """Views share `entries` just as numpy's own would, since the same indexing makes them."""

    __slots__ = ()
    __hash__ = None  # type: ignore[assignment]
    __array_ufunc__ = None

    @classmethod
    def like(cls, examples: list[Any], entries: Any) -> Array:
        """With the dtype, the shape and the memory order of numpy's own results."""
        array = cls(np.empty_like(examples[0], object), frozenset(example.dtype for example in examples))
        if len(entries) != array.entries.size:
            refuse("it makes an array of rows that differ in length", "use lists")
        array.entries[...] = boxed(entries, array.shape)
        return array

    @classmethod
    def of(cls, value: Any) -> Array:
        """`np.asarray`."""
        if isinstance(value, Array):
            return value
        examples = answers(np.asarray, value := prepared(value))
        return cls.like(examples, entries_of(value, frozenset(example.dtype for example in examples)))

    def viewing(self, result: Any) -> Any:
        """What numpy made of `entries` without reading them."""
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
        index = prepared(index)
        if type(index) is tuple and index and _is_by_rank(index[0]) and all(map(_is_basic, index[1:])):
            return self[(slice(None), *index[1:])][index[0]]
        if _is_mask_of(index, self) and holds_traced(index) and self.entries.ndim == 1 and current().shortcuts:
            return ArrayBag.selected(index, self)
        # A single row is a view, so it must be known which.
        if _is_by_rank(index) and not (isinstance(index, Lazy) and self.entries.ndim > 1):
            return self._by_rank(index)
        found = self.entries[concrete(index, "an index")]
        return self.viewing(found) if isinstance(found, np.ndarray) else found

    def _by_rank(self, index: Any) -> Any:
        indices = Array.of(index).entries
        columns = self.entries.reshape(len(self), -1).T
        found = np.stack([each(partial(_entry_at, list(column), {}), indices) for column in columns], axis=-1)
        found = found.reshape(indices.shape + self.shape[1:])
        return self.viewing(found[()])

    def __setitem__(self, index: Any, value: Any) -> None:
        index, value = prepared(index), prepared(value)
        by_rank = _is_by_rank(index) and self.entries.ndim == 1
        by_mask = _is_mask_of(index, self) and not np.ndim(answers(np.asarray, value)[0])
        if not (by_rank or by_mask):
            index = concrete(index, "an index")
        # numpy itself says whether the value fits.
        blank = np.empty(self.shape, next(iter(self.dtypes)))
        answers(blank.__setitem__, np.zeros(Array.of(index).shape, int)[()] if by_rank else index, value)
        values = self.holding(value)
        if by_mask:
            self.entries[...] = each(select, index.entries, values, self.entries)
        elif by_rank:
            slots, values = np.broadcast_arrays(Array.of(index).entries.copy(), values)
            for slot, entry in zip(slots.flat, values.flat, strict=True):
                if not (isinstance(slot, Chosen) and store(self.entries, slot, entry)):
                    self.entries[operator.index(slot)] = entry
        else:
            self.entries[index] = values if isinstance(self.entries[index], np.ndarray) else values.item()

    def holding(self, value: Any) -> Any:
        """The value's entries, as they become when they are stored here."""
        values = Array.of(value).entries
        if self.dtypes > INTS and not all(is_whole_type(kind) for entry in values.flat for kind in types_of(entry)):
            refuse("it stores a number in an array that may hold only ints", MAKE_FLOATS)
        return boxed(entries_of(value, self.dtypes), values.shape)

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
        """numpy's numbers have the attributes of an array with no axes, and give numbers where that gives itself."""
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
        answers(np.ndarray.astype, self, dtype := undisguised(dtype), order, casting)
        return calling(np.array if copy else np.asarray)(self, dtype, order=order)

    def clip(self, min: Any = None, max: Any = None, **options: Any) -> Any:
        return calling(np.clip)(self, min, max, **options)

    def tolist(self) -> Any:
        return boxed(entries_of(self, OBJECTS), self.shape).tolist()

    def item(self, *index: int) -> Any:
        return cast(self.entries.item(*index), OBJECTS, self.dtypes)

    def fill(self, value: Any) -> None:
        self[...] = Array.of(value).reshape(())

    def sort(self, axis: Any = -1, *arguments: Any, **options: Any) -> None:
        self[...] = calling(np.sort)(self, operator.index(axis), *arguments, **options)

    def partition(self, kth: Any, axis: Any = -1, *arguments: Any, **options: Any) -> None:
        self[...] = calling(np.partition)(self, kth, operator.index(axis), *arguments, **options)

    def as_number(self, convert: Callable[[Any], Any]) -> Any:
        """Its one entry, if numpy lets `convert` take it."""
        answers(convert, self)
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
        """For other libraries. What they wrote to the copy would be lost, so they may not."""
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
    def method(self: Array, *other: Any) -> Any:
        operands = (*other, self) if form == "r" else (self, *other)
        return calling(ufunc)(*operands, **({"out": self} if form == "i" else {}))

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
    """The numbers in nested lists and arrays, in order, as an array of this type holds them."""
    if isinstance(value, Array):
        return [cast(entry, dtypes, value.dtypes) for entry in value.entries.flat]
    if isinstance(value, np.ndarray):
        return [cast(entry, dtypes, frozenset({value.dtype})) for entry in value.flat]
    if type(value) in (list, tuple, range):
        return [entry for part in value for entry in entries_of(part, dtypes)]
    return [cast(value, dtypes)]


def wrapped(value: Any) -> Any:
    """A new array from numpy itself, in a form that can later be given a position."""
    if type(value) is np.ndarray and value.dtype in MODELLED:
        return Array.like([value], list(value.flat))
    return value


def _is_basic(index: Any) -> bool:
    return index is None or type(index) in (int, slice)


def _is_mask_of(index: Any, array: Array) -> bool:
    return isinstance(index, Array) and index.dtypes == TRUTHS and index.shape == array.shape


def _is_by_rank(index: Any) -> bool:
    """Whether it is one index or an array of them, which came out of a sort."""
    is_index = isinstance(index, Lazy | Array) or type(index) is list
    return is_index and holds_traced(index) and Array.of(index).dtypes == INTS


def _entry_at(column: list[Any], sides: dict[int, list[Any]], index: Any) -> Any:
    """An index on one side of a partition fetches an entry that is as unplaced as itself."""
    if type(index) is Unplaced:
        if id(index._side) not in sides:
            sides[id(index._side)] = [_entry_at(column, sides, each) for each in index._side]
        return Unplaced(sides[id(index._side)], index._rank)
    return look_up(column, index) if isinstance(index, Chosen) else column[index]


class ArrayBag(Bag):
    """`a[a <= middle]`, in a trace. It can be counted and reduced, with no branch for each entry."""

    dtypes: DTypes

    @classmethod
    def selected(cls, mask: Array, array: Array) -> ArrayBag:
        pairs = list(zip(mask.entries, array.entries, strict=True))
        bag = cls([(_condition(truth), entry) for truth, entry in in_rank_order(pairs) or pairs])
        bag.dtypes = array.dtypes
        return bag

    @property
    def size(self) -> int:
        return len(self)

    def __getattr__(self, name: str) -> Any:  # type: ignore[override]
        return partial(calling(getattr(np, name)), self) if name in AS_FUNCTIONS else retrace()

    __bool__ = retrace


for _name in (*_BINARY, *(f"{form}{name}" for form in "ri" for name in _BINARY), *_OTHERS):
    setattr(ArrayBag, f"__{_name}__", retrace)


def _condition(truth: Any) -> terms.Formula:
    if isinstance(truth, Chosen) and isinstance(truth._picker, When):
        return terms.any_of(truth._picker.picks(index) for index, value in enumerate(truth._values) if value)
    return terms.TRUE if truth else terms.FALSE
