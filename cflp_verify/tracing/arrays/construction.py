"""Stand-ins for numpy's functions that make, join, rearrange and multiply arrays."""

import operator
from functools import partial
from typing import Any

import numpy as np

from ..lazy.placeholders import UnsetEntry
from ..numbers.opaque import TracedNumber, types_of
from ..runs import current, impure, refuse
from ..stand_ins import calling, stands_for
from .array import Array, entries_of
from .calls import call_for_real, models
from .entries import INTS, MAKE_FLOATS, MODELLED, OBJECTS, map_entries, object_array
from .examples import LISTED, concrete, holds_traced, resolve_non_numbers, results_on_examples

_function: Any


def _array(function: Any, value: Any, /, dtype: Any = None, **options: Any) -> Any:
    """Stand in for `np.array`, `np.asarray` and the like. It copies exactly when `function` would."""
    value, wanted = resolve_non_numbers(value), frozenset() if dtype is None else frozenset({np.dtype(dtype)})
    # An array of fractions holds objects already, and so is not copied where one of floats is.
    current().observed.distinguishes_floats |= wanted == OBJECTS
    if isinstance(value, Array) and wanted <= value.dtypes:
        entries = function(value.entries, **options)  # numpy decides whether this copies
        if not wanted or wanted == value.dtypes:
            return value if entries is value.entries else Array(entries, value.dtypes)
        if np.may_share_memory(entries, value.entries):
            refuse("whether this array is copied depends on a dtype that min or max may have changed", MAKE_FLOATS)
    if not (holds_traced(value) and wanted <= MODELLED):
        return call_for_real(function, value, dtype, **options)
    examples = results_on_examples(function, value, dtype, **options)
    dtypes = frozenset(example.dtype for example in examples)
    if not dtypes <= MODELLED:
        refuse(f"it makes an array of {min(map(str, dtypes - MODELLED))} from reports", MAKE_FLOATS)
    return Array.like(examples, entries_of(value, dtypes))


for _function in (np.array, np.asarray, np.asanyarray, np.ascontiguousarray):
    stands_for(_function)(partial(_array, _function))


@stands_for(np.fromiter)
def _from_iterable(iterable: Any, /, dtype: Any) -> Any:
    return _array(np.array, list(iterable), dtype)


def _number(kind: type, value: Any = 0, /) -> Any:
    array = _array(np.asarray, value, kind)
    return array if array.shape else array[()]


for _function in (np.float64, np.int64):
    stands_for(_function)(partial(_number, _function))


@stands_for(np.isscalar)
def _is_scalar(element: Any) -> bool:
    return isinstance(element := resolve_non_numbers(element), TracedNumber) or bool(np.isscalar(element))


def _blank(function: Any, /, *arguments: Any, **options: Any) -> Any:
    """Stand in for `np.zeros`, `np.ones`, `np.empty` and their `_like` forms, which read no entry of a prototype."""
    if function in (np.zeros_like, np.ones_like, np.empty_like):
        examples = results_on_examples(function, *resolve_non_numbers(arguments), **options)
    else:
        examples = [function(*concrete(arguments, "a shape"), **concrete(options, "a shape"))]
    dtypes, first = frozenset(example.dtype for example in examples), examples[0]
    if function not in (np.empty, np.empty_like) or dtypes == OBJECTS:
        return Array.like(examples, entries_of(first, dtypes)) if dtypes <= MODELLED else first
    if not dtypes <= MODELLED:
        impure(f"it may read an entry of np.empty, of type {first.dtype}, before it stores one")
    return Array.like(examples, [UnsetEntry(first.dtype.type)] * first.size)


for _function in (np.zeros, np.ones, np.empty, np.zeros_like, np.ones_like, np.empty_like):
    stands_for(_function)(partial(_blank, _function))


@models(np.full, data=("fill_value",))
def _full(shape: Any, fill_value: Any, dtype: Any = None) -> Any:
    return np.broadcast_to(fill_value, shape)


@stands_for(np.full_like)
def _full_like(a: Any, fill_value: Any, dtype: Any = None) -> Any:
    array = _blank(np.zeros_like, a, dtype)
    array[...] = fill_value
    return array


@models(np.linspace, data=("start", "stop"))
def _linspace(start: Any, stop: Any, num: int = 50, endpoint: bool = True) -> Any:
    steps = max(1, num - 1 if endpoint else num)
    rows = [map_entries(lambda a, b, step=step: a + (b - a) * step / steps, start, stop) for step in range(num)]
    return object_array([entry for row in rows for entry in row.flat])


def _rearranged(function: Any, a: Any, /, *arguments: Any, **options: Any) -> Any:
    """Run a function that only moves entries on the entries themselves, so that they are shared where numpy would."""
    if not isinstance(a := resolve_non_numbers(a), Array) and not holds_traced(a):
        return call_for_real(function, a, *arguments, **options)
    array, name = Array.of(a), f"numpy's {function.__name__}"
    result = function(array.entries, *concrete(arguments, name), **concrete(options, name))
    return array if result is array.entries else array.viewing(result)


REARRANGING: tuple[Any, ...] = (
    np.shape,
    np.ndim,
    np.size,
    np.copy,
    np.reshape,
    np.ravel,
    np.squeeze,
    np.expand_dims,
    np.transpose,
)
REARRANGING += (np.swapaxes, np.flip, np.flipud, np.fliplr, np.roll, np.repeat, np.tile, np.delete, np.split)
REARRANGING += (np.array_split, np.broadcast_to, np.diagonal)
for _function in REARRANGING:
    stands_for(_function)(partial(_rearranged, _function))
for _function in (np.atleast_1d, np.atleast_2d):
    stands_for(_function)(partial(lambda function, a, /: _rearranged(function, a), _function))


def _are_traced_indices(indices: Any) -> bool:
    """Return whether these are traced integers. Unlike a subscript, `np.take` does not read truth values as a mask."""
    return holds_traced(indices) and Array.of(indices).dtypes == INTS


@stands_for(np.take)
def _take(a: Any, indices: Any, axis: Any = None) -> Any:
    array = Array.of(a)
    if not _are_traced_indices(indices) or axis not in (None, 0):
        return _rearranged(np.take, array, indices, axis)
    return (array.flatten() if axis is None else array.copy())[indices]  # a row must not be a view


@stands_for(np.take_along_axis)
def _take_along_axis(arr: Any, indices: Any, axis: int) -> Any:
    array = Array.of(arr)
    are_rows = isinstance(indices, Array) and len(array.shape) == len(indices.shape) == 1
    if are_rows and axis in (0, -1) and _are_traced_indices(indices):
        return array[indices]
    return _rearranged(np.take_along_axis, array, indices, axis)


def _joined(function: Any, arrays: Any, /, axis: Any = 0) -> Any:
    return function(arrays, axis) if function in (np.concatenate, np.stack) else function(arrays)


for _function in (np.concatenate, np.stack, np.hstack, np.vstack, np.column_stack):
    models(_function, data=("arrays",))(partial(_joined, _function))


@models(np.append, data=("arr", "values"))
def _append(arr: Any, values: Any, axis: Any = None) -> Any:
    return np.append(arr, values, axis)


@stands_for(np.insert)
def _insert(arr: Any, obj: Any, values: Any, axis: Any = None) -> Any:
    """Stand in for `np.insert`. The values are stored, so they take the array's dtype."""
    array = Array.of(arr)
    places, entries = concrete(obj, "an index"), array.holding(resolve_non_numbers(values))
    return array.viewing(np.insert(array.entries, places, entries, axis))


@stands_for(np.pad)
def _pad(array: Any, pad_width: Any, mode: Any = "constant", **options: Any) -> Any:
    if mode not in ("constant", "edge") or not holds_traced(resolve_non_numbers([array, options])):
        return call_for_real(np.pad, array, pad_width, mode, **options)
    array = Array.of(array)
    values = array.holding(resolve_non_numbers(options.get("constant_values", 0)))  # they take the array's dtype
    # numpy pads the indices into a list of the entries and the values.
    indices = np.arange(array.entries.size + values.size)
    if mode == "constant":
        options["constant_values"] = indices[array.entries.size :].reshape(values.shape)
    padded = np.pad(indices[: array.entries.size].reshape(array.shape), concrete(pad_width, "a shape"), mode, **options)
    picked = np.concatenate([array.entries.ravel(), values.ravel()])[padded]
    return array.viewing(picked.copy("F" if array.entries.flags.fnc else "C"))


@stands_for(np.fill_diagonal)
def _fill_diagonal(a: Any, val: Any) -> None:
    if not isinstance(a, Array) or len(a.shape) != 2 or Array.of(val).shape:
        call_for_real(np.fill_diagonal, a, val)
        return
    for index in range(min(a.shape)):
        a[index, index] = val


@models(np.diff, data=("a", "prepend", "append"))
def _differences(a: Any, n: int = 1, axis: int = -1, prepend: Any = None, append: Any = None) -> Any:
    if n == 0 or any(types_of(entry) == {np.bool_} for entry in a.flat):
        refuse("it calls np.diff on a mask or with n=0, which is not modelled,", LISTED)
    ends = {key: end for key, end in (("prepend", prepend), ("append", append)) if end is not None}
    return np.diff(a, n, axis, **ends)


def _product(function: Any, a: Any, b: Any, /) -> Any:
    """Stand in for a product of arrays. On objects, numpy's own code adds and multiplies the entries."""
    return map_entries(operator.mul, a, b) if function is np.dot and 0 in (a.ndim, b.ndim) else function(a, b)


for _function in (np.dot, np.matmul, np.inner, np.outer):
    models(_function, data=("a", "b"))(partial(_product, _function))


@models(np.convolve, data=("a", "v"))
def _convolve(a: Any, v: Any, mode: Any = "full") -> Any:
    return np.convolve(a, v, mode)


@stands_for(np.apply_along_axis)
def _apply_along_axis(func1d: Any, axis: int, arr: Any, /, *arguments: Any, **options: Any) -> Any:
    """Stand in for `np.apply_along_axis`. The first row's result gives the dtype, to which the others are cut."""
    array = Array.of(arr)
    rows = np.moveaxis(array.entries, axis, -1)
    outer = list(np.ndindex(rows.shape[:-1]))
    results = [Array.of(calling(func1d)(array.viewing(rows[at]), *arguments, **options)) for at in outer]
    inner = results[0].shape
    stacked = Array(np.empty(rows.shape[:-1] + inner, object), results[0].dtypes)
    for at, result in zip(outer, results, strict=True):
        stacked[(*at, ...)] = result
    new_axes = range(rows.ndim - 1, rows.ndim - 1 + len(inner))
    return stacked.viewing(np.moveaxis(stacked.entries, new_axes, [axis % rows.ndim + i for i in range(len(inner))]))
