"""Stand-ins for numpy's functions that work entry by entry."""

import math
import operator
from collections.abc import Callable
from functools import partial, reduce
from itertools import accumulate
from typing import Any

import numpy as np

from ..lazy.unordered import is_infinite
from ..lazy.values import resolved, resolved_unless_numeric
from ..library.ordering import greatest, least
from ..numbers.opaque import OpaqueNumber, Sign, TracedNumber, sign_of, types_of
from ..numbers.positions import Position
from ..operators import tolerance
from ..runs import refuse
from ..stand_ins import calling, stands_for
from .calls import NumpyModel, models
from .entries import TRUTHS, cast, map_entries, select, truth_of
from .examples import resolve_non_numbers, results_on_examples
from .reductions import along_axis, is_nan


def _test(relation: Callable[..., Any]) -> Callable[..., Any]:
    """Return a function of entries that gives the relation's truth as an entry of a mask, without branching."""
    return lambda *entries: truth_of(partial(relation, *entries))


def _logical(join: Callable[..., Any]) -> Callable[..., Any]:
    return _test(lambda *entries: join(*map(bool, entries)))


def _bitwise(operation: Callable[..., Any], join: Callable[..., Any]) -> Callable[..., Any]:
    """Return a function of entries that applies `join` to truth values, and `operation` to integers."""

    def apply(*entries: Any) -> Any:
        are_truths = all(types_of(entry) == {np.bool_} for entry in entries)
        return _logical(join)(*entries) if are_truths else operation(*entries)

    return apply


def _extreme(pick: Callable[..., Any], skips_nan: bool) -> Callable[[Any, Any], Any]:
    def apply(*pair: Any) -> Any:
        one, other = map(resolved_unless_numeric, pair)
        if not (is_nan(one) or is_nan(other)):
            return pick(one, other)
        if not skips_nan:
            return math.nan
        return other if is_nan(one) else one

    return apply


def _about_finiteness(ufunc: Any) -> Callable[[Any], Any]:
    def apply(entry: Any) -> Any:
        if isinstance(entry := resolved_unless_numeric(entry), OpaqueNumber) and not sign_of(entry):
            entry.refuse_value()
        return ufunc(0.0 if isinstance(entry, TracedNumber) else entry)

    return apply


def _of_finite(ufunc: Any, operation: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Return a function of an entry: `operation` for a traced number, and numpy's own for any other, such as nan."""

    def apply(entry: Any) -> Any:
        entry = resolved_unless_numeric(entry)
        return operation(entry) if isinstance(entry, TracedNumber) else ufunc(entry)

    return apply


def _opaque(ufunc: Any, sign: Callable[[Sign], Sign]) -> Callable[..., Any]:
    """Return a function of entries with an opaque result, whose sign `sign` derives from that of the arguments.

    numpy gives nan or an infinity where Python raises, so nothing needs to be known of the arguments.
    """

    def apply(*entries: Any) -> Any:
        if not any(isinstance(entry, Position | OpaqueNumber) for entry in entries):
            return ufunc(*map(resolved, entries))
        if "raise" in np.geterr().values():
            refuse(f"numpy's {ufunc.__name__} is set to raise errors", "drop np.seterr and np.errstate")
        return OpaqueNumber.result_of(f"np.{ufunc.__name__}", frozenset({np.float64}), sign(min(map(sign_of, entries))))

    return apply


ENTRY_BY_ENTRY: dict[Any, Callable[..., Any]] = {
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.divide: operator.truediv,
    np.floor_divide: operator.floordiv,
    np.remainder: operator.mod,
    np.power: operator.pow,
    np.negative: operator.neg,
    np.positive: operator.pos,
    np.absolute: abs,
    np.fabs: abs,
    np.square: lambda entry: entry * entry,
    np.sign: _of_finite(np.sign, lambda entry: int(bool(entry > 0)) - int(bool(entry < 0))),
    np.floor: _of_finite(np.floor, math.floor),
    np.ceil: _of_finite(np.ceil, math.ceil),
    np.rint: _of_finite(np.rint, round),
    np.trunc: _of_finite(np.trunc, math.trunc),
    np.minimum: _extreme(least, skips_nan=False),
    np.maximum: _extreme(greatest, skips_nan=False),
    np.fmin: _extreme(least, skips_nan=True),
    np.fmax: _extreme(greatest, skips_nan=True),
    np.less: _test(operator.lt),
    np.less_equal: _test(operator.le),
    np.greater: _test(operator.gt),
    np.greater_equal: _test(operator.ge),
    np.equal: _test(operator.eq),
    np.not_equal: _test(operator.ne),
    np.logical_and: _logical(operator.and_),
    np.logical_or: _logical(operator.or_),
    np.logical_xor: _logical(operator.xor),
    np.logical_not: _logical(operator.not_),
    np.bitwise_and: _bitwise(operator.and_, operator.and_),
    np.bitwise_or: _bitwise(operator.or_, operator.or_),
    np.bitwise_xor: _bitwise(operator.xor, operator.xor),
    np.invert: _bitwise(operator.invert, operator.not_),
    **{ufunc: _about_finiteness(ufunc) for ufunc in (np.isnan, np.isinf, np.isfinite)},
    np.sqrt: _opaque(np.sqrt, lambda sign: sign),
    np.exp: _opaque(np.exp, lambda _: Sign.UNKNOWN),  # at ordinary positions it is 0 or infinite
    **{
        ufunc: _opaque(ufunc, lambda _: Sign.UNKNOWN)
        for ufunc in (np.log, np.log2, np.log10, np.log1p, np.cbrt, np.hypot, np.sin, np.cos, np.tanh, np.arctan)
    },
}


def on_entries(ufunc: Any, *entries: Any) -> Any:
    """Apply a ufunc to single entries. Plain numbers are left to numpy, with its rules for nan and the infinities."""
    if any(isinstance(entry, TracedNumber) for entry in entries):
        return ENTRY_BY_ENTRY[ufunc](*entries)
    return ufunc(*entries)


def _model(ufunc: Any) -> NumpyModel:
    def unary(a: Any, /) -> Any:
        return map_entries(partial(on_entries, ufunc), a)

    def binary(a: Any, b: Any, /) -> Any:
        return map_entries(partial(on_entries, ufunc), a, b)

    return NumpyModel(ufunc, unary if ufunc.nin == 1 else binary, data=("a", "b"), promotes=False)


for _ufunc in ENTRY_BY_ENTRY:
    stands_for(_ufunc)(_model(_ufunc))


def method_of(ufunc: Any, name: str) -> NumpyModel | None:
    """Return the stand-in of a ufunc's method, such as `np.subtract.outer`, or None if it is not modelled."""
    operation = partial(on_entries, ufunc)

    def outer(a: Any, b: Any, /) -> Any:
        return map_entries(operation, a.reshape(a.shape + (1,) * b.ndim), b)

    def reduced(a: Any, /, axis: Any = 0, *, keepdims: bool = False) -> Any:
        return along_axis(partial(reduce, operation), a, axis)

    def accumulated(a: Any, /, axis: Any = 0) -> Any:
        return along_axis(lambda row: list(accumulate(row, operation)), a, axis, reduces=False)

    compute = {"outer": outer, "reduce": reduced, "accumulate": accumulated}.get(name)
    if compute is None or ufunc not in ENTRY_BY_ENTRY:
        return None
    return NumpyModel(getattr(ufunc, name), compute, data=("a", "b"), promotes=name != "outer")


@models(np.clip, data=("a", "a_min", "a_max", "min", "max"))
def _clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    for bound, ufunc in ((a_min, np.maximum), (min, np.maximum), (a_max, np.minimum), (max, np.minimum)):
        a = a if bound is None else map_entries(partial(on_entries, ufunc), a, bound)
    return a


@models(np.round, np.around)
def _round(a: Any, decimals: int = 0) -> Any:
    return map_entries(lambda entry: round(entry, decimals), a)


@models(np.nan_to_num, data=("x",))
def _nan_to_num(x: Any, /, *, nan: Any = 0.0) -> Any:
    def apply(entry: Any) -> Any:
        return entry if on_entries(np.isfinite, entry) else np.nan_to_num(resolved(entry), nan=nan)

    return map_entries(apply, x)


@models(np.where, data=("condition", "x", "y"), promotes=False)
def _where(condition: Any, x: Any, y: Any, /) -> Any:
    return map_entries(lambda truth, *sides: select(cast(truth, TRUTHS), *sides), condition, x, y)


@stands_for(np.select)
def _first_that_holds(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    # numpy itself raises for wrong arguments.
    results_on_examples(np.select, *resolve_non_numbers((condlist, choicelist, default)))
    for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = calling(np.where)(condition, choice, default)
    return default


@models(np.isclose, data=("a", "b"), promotes=False)
def _is_close(a: Any, b: Any, rtol: Any = 1e-5, atol: Any = 1e-8) -> Any:
    if np.ndim(rtol) or np.ndim(atol) or min(rtol, atol) < 0:
        refuse("it gives np.isclose several tolerances, or a negative one", "give one number that is at least 0")
    rtol, atol = tolerance(rtol), tolerance(atol)

    def is_close(one: Any, other: Any) -> Any:
        one, other = resolved(one), resolved(other)
        return one == other if is_infinite(one) or is_infinite(other) else abs(one - other) <= atol + rtol * abs(other)

    return map_entries(_test(is_close), a, b)


@models(np.allclose, data=("a", "b"), promotes=False)
def _all_close(a: Any, b: Any, rtol: Any = 1e-5, atol: Any = 1e-8) -> bool:
    return all(_is_close(a, b, rtol, atol).flat)


@models(np.array_equal, data=("a", "b"), promotes=False)
def _array_equal(a: Any, b: Any, /) -> bool:
    return a.shape == b.shape and all(map(operator.eq, a.flat, b.flat))


@models(np.isin, data=("a", "b"), promotes=False)
def _is_in(a: Any, b: Any, /) -> Any:
    return map_entries(lambda entry: any(entry == other for other in b.flat), a)
