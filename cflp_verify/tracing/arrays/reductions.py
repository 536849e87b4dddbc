"""Stand-ins for numpy's reductions, sorts and order statistics."""

import bisect
import math
import operator
from collections.abc import Callable
from functools import partial
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from ...model.float_rule import from_float
from ..lazy.indices import ranks_of
from ..lazy.placeholders import unplaced
from ..lazy.unordered import is_infinite, items_in_any_order, narrowed_to_extreme
from ..lazy.values import resolved, resolved_unless_numeric
from ..library.numeric import mean, median, variance
from ..library.ordering import greatest, in_order, least, total
from ..numbers.exact import ExactNumber
from ..numbers.opaque import OpaqueNumber, Sign
from ..numbers.positions import as_positions
from ..runs import current, refuse
from ..stand_ins import calling, stands_for
from .array import Array
from .calls import NumpyModel, call_for_real, models
from .entries import map_entries, object_array
from .examples import LISTED, holds_traced

Row = list[Any]


def along_axis(function: Callable[[Row], Any], a: Any, axis: Any, reduces: bool = True) -> Any:
    """Apply a function to each row along the axis, or to all the entries. It gives a row unless it `reduces`."""
    if axis is None:
        a, axis = a.ravel(), 0
    if isinstance(axis, tuple):
        refuse("it reduces several axes at once", "reduce one after the other")
    rows = np.moveaxis(np.atleast_1d(a), axis, -1)
    results = [function(list(row)) for row in rows.reshape(-1, rows.shape[-1])]
    if reduces:
        return object_array(results)
    return np.moveaxis(object_array([entry for row in results for entry in row], rows.shape), -1, axis)


def is_nan(entry: Any) -> bool:
    return isinstance(entry, float) and math.isnan(entry)


def _without_nan(function: Callable[[Row], Any], skips_nan: bool = False) -> Callable[[Row], Any]:
    """Wrap a function that compares a row's entries, so that nan is refused, or left out if `skips_nan`."""

    def of_row(row: Row) -> Any:
        row = list(map(resolved_unless_numeric, row))
        numbers = [entry for entry in row if not is_nan(entry)]
        if len(numbers) < len(row) and not (skips_nan and numbers):
            refuse("it compares reports with nan", "leave nan out, or use np.inf")
        return function(numbers)

    return of_row


def _reduction(of_row: Callable[[Row], Any], *functions: Any, **options: Any) -> None:
    """Register `of_row` as the model of these reductions. Unless `options` say otherwise, it ignores the order."""

    @models(*functions, **{"unordered": items_in_any_order} | options)
    def compute(a: Any, axis: Any = None, *, dtype: Any = None, keepdims: bool = False) -> Any:
        return along_axis(of_row, a, axis)


def _arg(pick: Callable[..., Any]) -> Callable[[Row], Any]:
    """Return a function that gives the index of the entry of a row that `pick` picks."""

    def position_of(row: Row) -> Any:
        return pick(range(len(row)), key=(as_positions(row) or row).__getitem__)

    return _without_nan(position_of)


def _nan_as(infinity: float, function: Callable[[Row], Any]) -> Callable[[Row], Any]:
    """Wrap a function of a row so that nan counts as this infinity, which is how numpy skips nan and keeps indices."""

    def of_row(row: Row) -> Any:
        row = list(map(resolved_unless_numeric, row))
        return function(row if all(map(is_nan, row)) else [infinity if is_nan(entry) else entry for entry in row])

    return of_row


def _extreme(pick: Callable[[Row], Any], *functions: Any) -> None:
    @models(*functions, data=("a", "initial"), unordered=partial(narrowed_to_extreme, largest=pick is greatest))
    def compute(a: Any, axis: Any = None, *, keepdims: bool = False, initial: Any = None) -> Any:
        if a.size == 0 and axis is not None:
            refuse("it reduces an empty array along an axis", "test for an empty array first")
        if a.size == 0:
            return initial
        return along_axis(lambda row: _without_nan(pick)(row if initial is None else [*initial.flat, *row]), a, axis)


_extreme(least, np.min, np.amin)
_extreme(greatest, np.max, np.amax)
_reduction(_without_nan(least, skips_nan=True), np.nanmin)
_reduction(_without_nan(greatest, skips_nan=True), np.nanmax)
_reduction(_without_nan(lambda row: greatest(row) - least(row)), np.ptp)
_reduction(_without_nan(median), np.median)
_reduction(_without_nan(median, skips_nan=True), np.nanmedian)
_reduction(total, np.sum)
_reduction(mean, np.mean)
_reduction(_without_nan(total, skips_nan=True), np.nansum)
_reduction(_without_nan(mean, skips_nan=True), np.nanmean)
_reduction(math.prod, np.prod)
_reduction(lambda row: sum(map(bool, row)), np.count_nonzero, promotes=False)
_reduction(any, np.any, promotes=False)
_reduction(all, np.all, promotes=False)
_reduction(_arg(least), np.argmin, promotes=False, unordered=None)
_reduction(_arg(greatest), np.argmax, promotes=False, unordered=None)
_reduction(_nan_as(math.inf, _arg(least)), np.nanargmin, promotes=False, unordered=None)
_reduction(_nan_as(-math.inf, _arg(greatest)), np.nanargmax, promotes=False, unordered=None)


@models(np.var, unordered=items_in_any_order)
def _variance(a: Any, axis: Any = None, *, ddof: int = 0, keepdims: bool = False) -> Any:
    return along_axis(lambda row: variance(row, ddof), a, axis)


@models(np.std, unordered=items_in_any_order)
def _deviation(a: Any, axis: Any = None, *, ddof: int = 0, keepdims: bool = False) -> Any:
    def of_row(row: Row) -> OpaqueNumber:
        is_finite = len(row) > ddof and as_positions(row) is not None
        sign = Sign.NOT_NEGATIVE if is_finite else Sign.UNKNOWN
        return OpaqueNumber.result_of("np.std", frozenset({np.float64}), sign)

    return along_axis(of_row, a, axis)


@models(np.average, data=("a", "weights"))
def _average(a: Any, axis: Any = None, weights: Any = None) -> Any:
    if weights is None:
        return along_axis(mean, a, axis)
    if weights.shape != a.shape:  # numpy has checked that they run along the axis
        weights = np.moveaxis(np.broadcast_to(weights, np.moveaxis(a, axis, -1).shape), -1, axis)
    sums = along_axis(total, weights, axis)
    if any(weight == 0 for weight in sums):
        raise ZeroDivisionError("the weights sum to zero")
    return map_entries(operator.truediv, along_axis(total, map_entries(operator.mul, a, weights), axis), sums)


@models(np.linalg.norm, data=("x",))
def _norm(x: Any, ord: Any = None, axis: Any = None, keepdims: bool = False) -> Any:
    def of_row(row: Row) -> Any:
        sizes = list(map(abs, row))
        if len(row) == 1 or ord == 1:  # on a line, no root is needed
            return total(sizes)
        if ord == math.inf:
            return _without_nan(greatest)(sizes)
        return OpaqueNumber.result_of("np.linalg.norm", frozenset({np.float64}))

    if ord not in (None, 1, 2, math.inf) or (ord and axis is None and x.ndim > 1):
        refuse("it takes a norm that is not modelled", LISTED)
    return along_axis(of_row, x, axis)


@models(np.cumsum)
def _cumulative_sum(a: Any, axis: Any = None) -> Any:
    return along_axis(lambda row: list(accumulate(row)), a, axis, reduces=False)


@models(np.cumprod)
def _cumulative_product(a: Any, axis: Any = None) -> Any:
    return along_axis(lambda row: list(accumulate(row, operator.mul)), a, axis, reduces=False)


@models(np.sort, unordered=items_in_any_order)
def _sort(a: Any, axis: Any = -1, kind: Any = None, *, stable: Any = None) -> Any:
    return along_axis(_without_nan(in_order), a, axis, reduces=False)


def _sorting_indices(row: Row, numpys_order: Callable[[Any], Any]) -> Row:
    """Return the indices that sort a row, with ties by index.

    numpy's own order of ties depends on the processor. Where it differs, an exact run records a close call.
    """
    row = as_positions(row) or row
    order: Row = ranks_of(row) or in_order(range(len(row)), key=row.__getitem__)
    if isinstance(row[0], ExactNumber) and list(numpys_order([each.as_written() for each in row])) != order:
        current().close_call |= any(row[i] == row[j] for i, j in pairwise(order))
    return order


@models(np.argsort, promotes=False)
def _argsort(a: Any, axis: Any = -1, kind: Any = None, *, stable: Any = None) -> Any:
    numpys_order = partial(np.argsort, kind="stable" if stable else kind)
    return along_axis(_without_nan(partial(_sorting_indices, numpys_order=numpys_order)), a, axis, reduces=False)


@stands_for(np.lexsort)
def _lexsort(keys: Any) -> Any:
    keys = list(map(Array.of, keys))
    if any(len(key.shape) != 1 for key in keys):
        refuse("it gives np.lexsort a key that is not one row, which is not modelled,", LISTED)
    columns = [_without_nan(lambda row: as_positions(row) or row)(list(key)) for key in keys]
    rows = list(zip(*columns[::-1], strict=True))
    return calling(np.array)(in_order(range(len(rows)), key=rows.__getitem__), int)


def _partitioned(ordered: Row, kth: Any) -> Row:
    """Turn a sorted row into a partition, in which only the entries at `kth` have a defined place."""
    cuts = sorted({range(len(ordered))[each] for each in np.atleast_1d(kth)})
    for start, end in zip([0, *(cut + 1 for cut in cuts)], [*cuts, len(ordered)], strict=True):
        ordered[start:end] = unplaced(ordered[start:end])
    return ordered


@models(np.partition)
def _partition(a: Any, kth: Any, axis: Any = -1) -> Any:
    return along_axis(_without_nan(lambda row: _partitioned(in_order(row), kth)), a, axis, reduces=False)


@models(np.argpartition, promotes=False)
def _argpartition(a: Any, kth: Any, axis: Any = -1) -> Any:
    order = partial(_sorting_indices, numpys_order=partial(np.argpartition, kth=kth))
    return along_axis(_without_nan(lambda row: _partitioned(order(row), kth)), a, axis, reduces=False)


def _quantiles(function: Any, skips_nan: bool) -> None:
    """Register the stand-in of `np.quantile`, `np.percentile` or one of their forms that skip nan."""

    def compute(a: Any, q: Any, axis: Any = None, *, method: str = "linear", interpolation: Any = None) -> Any:
        def of_row(row: Row, share: float) -> Any:
            if any(map(is_infinite, row)):  # numpy may give nan, even where the infinity has no weight
                refuse("it takes a quantile beside an infinity", "sort, and pick the entry by its index")
            # Every method interpolates between two neighbouring ranks, so numpy itself can say where.
            place = function(np.arange(len(row), dtype=float), share, method=interpolation or method)
            (low, part), ordered = divmod(from_float(place), 1), in_order(row)
            return ordered[low] + (ordered[low + 1] - ordered[low]) * part if part else ordered[low]

        shares = np.asarray(q, float).flat
        return np.stack(
            [along_axis(_without_nan(partial(of_row, share=share), skips_nan), a, axis) for share in shares]
        )

    def weighted(a: Any, q: Any, *, method: str, weights: Any) -> Any:
        row = _without_nan(list)(list(a.flat))
        order = list(map(resolved, in_order(range(len(row)), key=row.__getitem__)))
        ranks = function(np.arange(len(row)), q, method=method, weights=np.ravel(weights)[order])
        return object_array([row[order[int(rank)]] for rank in np.ravel(ranks)])

    # Weights belong to indices, so with them the order of the row matters.
    plain, with_weights = NumpyModel(function, compute, unordered=items_in_any_order), NumpyModel(function, weighted)

    @stands_for(function)
    def quantile(*arguments: Any, **options: Any) -> Any:
        return (plain if options.get("weights") is None else with_weights)(*arguments, **options)


for _function in (np.percentile, np.quantile, np.nanpercentile, np.nanquantile):
    _quantiles(_function, skips_nan=_function in (np.nanpercentile, np.nanquantile))


@models(np.searchsorted, data=("a", "v"), promotes=False)
def _search_sorted(a: Any, v: Any, side: str = "left") -> Any:
    row = _without_nan(list)(list(a))
    if any(high < low for low, high in pairwise(row)) or any(map(is_nan, v.flat)):
        refuse("it searches an array that may not be sorted", "sort it first")
    return map_entries(partial(bisect.bisect_left if side == "left" else bisect.bisect_right, row), v)


@models(np.digitize, data=("x", "bins"), promotes=False)
def _digitize(x: Any, bins: Any, right: bool = False) -> Any:
    return _search_sorted(bins, x, side="left" if right else "right")


@stands_for(np.unique)
def _unique(ar: Any, *, return_counts: bool = False, **options: Any) -> Any:
    if options or not holds_traced(ar):
        return call_for_real(np.unique, ar, return_counts=return_counts, **options)
    ordered = calling(np.sort)(ar, axis=None)
    starts = [rank for rank in range(len(ordered)) if rank == 0 or ordered[rank - 1] < ordered[rank]]
    counts = calling(np.diff)([*starts, len(ordered)])
    return (ordered[starts], counts) if return_counts else ordered[starts]
