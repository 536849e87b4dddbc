"""numpy's constructors, order statistics and reductions, on positions."""

import inspect
from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ...model.float_rule import from_float
from ...symbolic.paths import give_up
from ..bags import Bag, contents, narrowed_to_extreme
from ..chosen import resolved
from ..indices import ranks_of
from ..jitter import shuffled
from ..kinds import FLOAT, INT
from ..placeholders import UnplacedIndex, Unset
from ..positions import Position, lifted
from ..runs import current, retrace
from ..symbolic_numbers import SymbolicReal, Unplaced
from . import numeric
from .array_calls import apply_function, flattened, is_new, promoting
from .arrays import (
    ExactArray,
    boxed,
    changeable,
    each,
    from_entries,
    holds_lazy,
    laid_out,
    objects,
    read_entries,
    real,
    wrapped,
)
from .masks import Mask
from .numeric import as_float, as_int
from .ordering import greatest, in_order, is_infinite, least, total

FUNCTIONS: dict[Any, Callable[..., Any]] = {}  # exact versions of numpy's functions; NotImplemented declines


def _exact(*functions: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Register an exact version, which declines any argument that it does not list."""

    def register(exact: Callable[..., Any]) -> Callable[..., Any]:
        signature = inspect.signature(exact)

        def guarded(*arguments: Any, **options: Any) -> Any:
            try:
                signature.bind(*arguments, **options)
            except TypeError:
                return NotImplemented
            return exact(*arguments, **options)

        FUNCTIONS.update(dict.fromkeys(functions, guarded))
        return guarded

    return register


def _along(
    function: Callable[[list[Any]], Any], a: Any, axis: Any, keepdims: bool = False, reduces: bool = True
) -> Any:
    array = objects(a)
    if axis is None or array.ndim <= 1:
        result = objects(function(list(array.flat)))
        return wrapped(result.reshape((1,) * array.ndim) if keepdims else result)
    lanes = np.moveaxis(array, axis, -1)
    result = objects([function(list(lane)) for lane in lanes.reshape(-1, lanes.shape[-1])])
    if reduces:
        return wrapped(
            np.expand_dims(result.reshape(lanes.shape[:-1]), axis) if keepdims else result.reshape(lanes.shape[:-1])
        )
    return wrapped(laid_out(np.moveaxis(result.reshape(lanes.shape), -1, axis), array))


def _reduction(function: Callable[[list[Any]], Any], *originals: Any, tells_order: bool = False) -> None:
    @_exact(*originals)
    def reduce(a: Any, axis: Any = None, *, keepdims: bool = False) -> Any:
        if isinstance(a, Bag):
            if tells_order:
                retrace()
            items = narrowed_to_extreme(a, function is greatest) if function in (least, greatest) else contents(a)
            return wrapped(objects(function(items))) if items and axis is None and not keepdims else retrace()
        return _along(function, a, axis, keepdims) if type(axis) is not tuple else NotImplemented


def _floating(value: Any) -> Any:
    """A mean of ints is a float."""
    return as_float(value) if isinstance(value, Position) and value.kinds == INT else value


_reduction(least, np.min, np.amin, np.nanmin)
_reduction(greatest, np.max, np.amax, np.nanmax)
_reduction(total, np.sum, np.nansum)
_reduction(numeric.mean, np.mean, np.nanmean)
_reduction(lambda items: _floating(numeric.median(items)), np.median, np.nanmedian)
_reduction(lambda items: greatest(items) - least(items), np.ptp)
_reduction(lambda items: sum(map(bool, items)), np.count_nonzero)
_reduction(lambda items: np.bool_(any(items)), np.any)
_reduction(lambda items: np.bool_(all(items)), np.all)
_reduction(lambda items: least(range(len(items)), key=items.__getitem__), np.argmin, tells_order=True)
_reduction(lambda items: greatest(range(len(items)), key=items.__getitem__), np.argmax, tells_order=True)


@_exact(np.average)
def _average(a: Any, axis: None = None, weights: Any = None) -> Any:
    if axis is not None or (weights is not None and np.shape(objects(a)) != np.shape(objects(weights))):
        return NotImplemented
    if weights is None:
        return numeric.mean(list(objects(a).flat))
    return total((objects(a) * objects(weights)).flat) / total(objects(weights).flat)


@_exact(np.sort)
def _sort(a: Any, axis: Any = -1, kind: Any = None, *, stable: Any = None) -> Any:
    return from_entries(in_order(a)) if isinstance(a, Bag) else _along(in_order, a, axis, reduces=False)


@_exact(np.argsort)
def _argsort(a: Any, axis: Any = -1, kind: Any = None, *, stable: Any = None) -> Any:
    def indices(items: list[Any]) -> Any:
        among_ties = range(len(items)) if stable or kind in ("stable", "mergesort") else shuffled(range(len(items)))
        return ranks_of(items) or in_order(among_ties, key=items.__getitem__)

    order = _along(indices, a, axis, reduces=False)
    return order if holds_lazy(order) else real(order)


@_exact(np.lexsort)
def _lexsort(keys: Any) -> Any:
    if (columns := objects(keys)).ndim != 2:
        return NotImplemented
    order = wrapped(objects(in_order(range(columns.shape[1]), key=lambda item: tuple(columns[::-1, item]))))
    return order if holds_lazy(order) else real(order)


def _partitioned(ordered: list[Any], kth: Any, unplaced: Callable[[list[Any], int], Any]) -> list[Any]:
    """In a trace, only the entries at `kth` have a place."""
    cuts = sorted({range(len(ordered))[each] for each in np.atleast_1d(kth)})
    for start, end in zip([0, *(cut + 1 for cut in cuts)], [*cuts, len(ordered)], strict=True):
        if len(side := ordered[start:end]) > 1:
            ordered[start:end] = [unplaced(side, rank) for rank in range(len(side))]
    return ordered


@_exact(np.partition)
def _partition(a: Any, kth: Any, axis: Any = -1) -> Any:
    if not all(isinstance(entry, SymbolicReal) for entry in objects(a).flat):
        return NotImplemented
    return _along(lambda items: _partitioned(in_order(items), kth, Unplaced), a, axis, reduces=False)


@_exact(np.argpartition)
def _argpartition(a: Any, kth: Any) -> Any:
    if objects(a).ndim != 1:
        return NotImplemented
    order = _argsort(a)
    return wrapped(boxed(_partitioned(list(objects(order)), kth, UnplacedIndex))) if current().tracing else order


def _quantiles(original: Any) -> None:
    @_exact(original)
    def quantile(a: Any, q: Any, axis: Any = None, **options: Any) -> Any:
        if holds_lazy(q) or options.keys() - {"method", "interpolation"} or (axis is not None and np.ndim(q)):
            return NotImplemented

        def at(items: list[Any]) -> Any:
            # Every method interpolates between two neighbouring ranks, so numpy itself can say where.
            places = original(np.arange(len(items), dtype=float), np.asarray(real(q), float), **options)
            found = each(partial(_between, in_order(items)), places)
            return each(_floating, found) if original(np.arange(1), 0, **options).dtype.kind == "f" else found

        return at(contents(a))[()] if isinstance(a, Bag) and not np.ndim(q) else _along(at, a, axis)


def _between(ordered: list[Any], place: float) -> Any:
    low, share = divmod(from_float(place), 1)
    return ordered[low] + (ordered[low + 1] - ordered[low]) * share if share else ordered[low]


for _original in (np.percentile, np.quantile, np.nanpercentile, np.nanquantile):
    _quantiles(_original)


@_exact(np.clip)
def _clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    for bound, limit in ((a_min, greatest), (min, greatest), (a_max, least), (max, least)):
        a = a if bound is None else each(promoting(limit), a, bound)
    return wrapped(objects(a).copy("K"))


@_exact(np.where)
def _where(condition: Any, x: Any, y: Any, /) -> Any:
    sides = np.stack(np.broadcast_arrays(objects(x), objects(y)))
    sides = objects(from_entries(sides.tolist()))  # so that they have one type
    if isinstance(condition, Mask):
        return condition.where(sides[0, ...], sides[1, ...])
    if not holds_lazy(sides):
        return NotImplemented
    return changeable(wrapped(np.where(each(bool, condition).astype(bool), sides[0, ...], sides[1, ...])))


@_exact(np.round, np.around)
def _round(a: Any, decimals: int = 0) -> Any:
    return wrapped(each(lambda value: round(value, decimals), a))


@_exact(np.isclose)
def _is_close(a: Any, b: Any, rtol: Any = 1e-5, atol: Any = 1e-8) -> Any:
    def is_close(x: Any, y: Any) -> bool:
        x, y = resolved(x), resolved(y)
        return bool(x == y if is_infinite(x) or is_infinite(y) else abs(x - y) <= atol + rtol * abs(y))

    return wrapped(each(is_close, a, b))


@_exact(np.allclose)
def _all_close(a: Any, b: Any, rtol: Any = 1e-5, atol: Any = 1e-8) -> bool:
    return bool(np.all(_is_close(a, b, rtol, atol)))


@_exact(np.linalg.norm)
def _norm(x: Any, ord: Any = None, axis: Any = None, keepdims: bool = False) -> Any:
    """Of points on a line, which needs no root."""
    array = objects(x)
    on_a_line = array.size == 1 if axis is None else type(axis) is int and array.shape[axis] == 1
    if not on_a_line or ord not in (None, 1, 2) or (ord and array.ndim not in (1, 2)):
        return NotImplemented
    return _along(lambda items: as_float(abs(items[0])), array, axis, keepdims)


@_exact(np.take)
def _take(a: Any, indices: Any) -> Any:
    return read_entries(objects(a).ravel(), indices) if holds_lazy(indices) else NotImplemented


@_exact(np.unique)
def _unique(ar: Any) -> Any:
    ordered = in_order(objects(ar).flat)
    return from_entries([entry for rank, entry in enumerate(ordered) if rank == 0 or ordered[rank - 1] < entry])


@_exact(np.linspace)
def _linspace(start: Any, stop: Any, num: int = 50) -> Any:
    if num < 2 or (ends := lifted([start, stop])) is None:
        return NotImplemented
    return from_entries([ends[0] + (ends[1] - ends[0]) * step / (num - 1) for step in range(num)], float)


def _array(original: Any, object: Any, dtype: Any = None, **options: Any) -> Any:
    if not holds_lazy(object) and not isinstance(object, ExactArray):
        return _blank(original, object, dtype, **options)
    if options.keys() - {"copy"}:
        same = _array(np.asarray, object, dtype)  # an order or more axes may leave it shared
        return (
            changeable(wrapped(original(objects(same), **options)))
            if isinstance(same, ExactArray)
            else original(same, **options)
        )
    # asarray hands back the very array, so that a change to one shows in the other.
    may_share = not options.get("copy", original is np.array) and isinstance(object, ExactArray)
    if may_share and (dtype is None or object.is_shared_as(dtype)):
        return object
    return changeable(from_entries(object, dtype))


def _blank(original: Any, *arguments: Any, **options: Any) -> Any:
    """A new array. In a trace one of ints is exact too, so that it can hold an assignment by rank."""
    array = original(*real(arguments), **{key: real(value) for key, value in options.items()})
    if any(array is argument for argument in arguments):
        return array
    if array.dtype == object and original in (np.zeros, np.ones):  # or it would pass for an array of ints
        return wrapped(each(Fraction, array))
    if current().tracing and original is not np.array and original is not np.asarray and array.dtype == np.int64:
        return wrapped(array.astype(object))
    return wrapped(array)


def _empty(*arguments: Any, **options: Any) -> Any:
    array = np.empty(*real(arguments), **options)
    if array.dtype in (np.float64, np.int64) and array.ndim and array.size:
        return wrapped(boxed([Unset(INT if array.dtype == np.int64 else FLOAT)] * array.size).reshape(array.shape))
    if array.dtype != object and array.size and current().tracing:
        give_up(f"it may read an entry of np.empty, of type {array.dtype}, before storing one", "use np.zeros")
    return wrapped(array if array.dtype == object else np.zeros_like(array))


def _like(blank: Any, prototype: Any, *arguments: Any, dtype: Any = None) -> Any:
    if not holds_lazy(prototype) and not isinstance(prototype, ExactArray):
        dtype = dtype or np.asarray(prototype).dtype
    elif dtype is None:
        dtype = int if from_entries(prototype).has_type(int) else float
    array = stand_in(blank)(objects(prototype).shape, *arguments, dtype=dtype)
    by_columns = objects(prototype).flags.fnc if isinstance(prototype, np.ndarray) else False
    return array.copy("F") if by_columns else array


def _full(shape: Any, fill_value: Any, dtype: Any = None) -> Any:
    if not holds_lazy(fill_value):
        return _blank(np.full, shape, fill_value, dtype)
    return changeable(from_entries(np.broadcast_to(objects(fill_value), shape), dtype))


def _scalar(original: Any, convert: Callable[[Any], Any], value: Any = 0) -> Any:
    if not holds_lazy(value) and not isinstance(value, ExactArray):
        return original(real(value))
    return convert(value) if objects(value).ndim == 0 else _array(np.asarray, value, original)


def _is_scalar(element: Any) -> bool:
    return isinstance(element, Position) or bool(np.isscalar(real(element) if objects(element).ndim == 0 else element))


_CONSTRUCTORS: dict[Any, Callable[..., Any]] = {
    **{original: partial(_array, original) for original in (np.array, np.asarray, np.asanyarray)},
    **{original: partial(_blank, original) for original in (np.zeros, np.ones)},
    np.empty: _empty,
    np.copy: lambda a, **options: _array(np.array, a, **options),
    np.full: _full,
    np.isscalar: _is_scalar,
    np.zeros_like: partial(_like, np.zeros),
    np.ones_like: partial(_like, np.ones),
    np.empty_like: partial(_like, np.empty),
    np.full_like: partial(_like, np.full),
    np.float64: partial(_scalar, np.float64, as_float),
    np.int64: partial(_scalar, np.int64, as_int),
    np.fromiter: lambda iter, dtype: _array(np.array, list(iter), dtype),
}


def _dispatching(function: Any, *arguments: Any, **options: Any) -> Any:
    """numpy looks for an exact array among the arguments, but not inside a list."""
    current().habits.numpy = True
    if not holds_lazy([*arguments, *options.values()]):
        result = function(*arguments, **options)
        # A new array of floats may later be given a position.
        return wrapped(result) if is_new(result, flattened([*arguments, *options.values()])) else result
    if isinstance(function, np.ufunc):
        return function(
            *(from_entries(each) if holds_lazy(each) and type(each) in (list, tuple) else each for each in arguments),
            **options,
        )
    return apply_function(function, arguments, options)


def stand_in(function: Any) -> Any:
    if isinstance(function, Hashable) and function in _CONSTRUCTORS:
        current().habits.numpy = True
        return _CONSTRUCTORS[function]
    return function if isinstance(function, type) else partial(_dispatching, function)
