"""numpy's own functions on exact arrays: entry by entry, on the objects, or on real copies."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial, reduce
from typing import Any

import numpy as np

from ...symbolic.paths import give_up
from ..bags import Bag, Stream, in_ascending_order
from ..chosen import Chosen, Lazy, resolved
from ..kinds import FLOAT, FRACTION, INT
from ..positions import Position
from ..runs import current, retrace
from .arrays import (
    MAKE_FLOATS,
    ExactArray,
    each,
    holds_lazy,
    kinds_in,
    note_fractions,
    objects,
    real,
    require_floats,
    wrapped,
)
from .masks import ArrayBag, Mask
from .numeric import as_float
from .ordering import greatest, least


def _finite_or_itself(value: Any) -> Any:
    """An entry that was stored by rank may be inf or nan."""
    value = value if isinstance(value, Lazy) and value._numeric() else resolved(value)
    return 0.0 if holds_lazy(value) else value


def _holds_nan(value: Any) -> bool:
    """numpy has rules of its own for nan, so it gets real floats then."""
    if isinstance(value, np.ndarray):
        plain = value.view(np.ndarray)
        return (
            any(map(_holds_nan, plain.flat))
            if plain.dtype == object
            else plain.dtype.kind == "f" and bool(np.isnan(plain).any())
        )
    if isinstance(value, Bag):
        return type(value) in (Bag, ArrayBag) and any(_holds_nan(item) for _, item in value._items)
    if isinstance(value, Chosen) or type(value) in (list, tuple):
        return any(map(_holds_nan, value._values if isinstance(value, Chosen) else value))
    return type(value) in (float, np.float64) and math.isnan(value)


def _dividing(divide: Callable[[Any, Any], Any], ufunc: Any) -> Callable[[Any, Any], Any]:
    """By zero, numpy gives inf or nan where Python raises, but not in an array of fractions."""

    def function(top: Any, bottom: Any) -> Any:
        if bottom != 0:
            return divide(top, bottom)
        if FRACTION & (kinds_in(top) | kinds_in(bottom)):
            current().habits.tells_floats = True
            raise ZeroDivisionError("division by zero")
        require_floats()
        with np.errstate(all="ignore"):
            return float(ufunc(float((top > 0) - (top < 0)), 0.0))

    return function


def promoting(pick: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """Beside a float, an int that is picked becomes a float too."""

    def promoted(one: Any, other: Any) -> Any:
        kinds, picked = (kinds_in(one), kinds_in(other)), pick(one, other)
        return as_float(picked) if FLOAT in kinds and kinds[0] | kinds[1] == INT | FLOAT else picked

    return promoted


def _whole(ufunc: Any, function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Its values are floats, unless this version of numpy leaves ints as ints."""
    keeps_ints = ufunc(np.array([1])).dtype.kind == "i"

    def whole(value: Any) -> Any:
        if not (keeps_ints and (kinds := kinds_in(value)) & INT):
            return as_float(function(value))
        return function(value) if kinds == INT else give_up("it rounds an array that may hold ints", MAKE_FLOATS)

    return whole


def _may_be_ints(value: Any) -> bool:
    return all(isinstance(entry, Position | Lazy | int) and kinds_in(entry) & INT for entry in _entries(value))


def _are_ints(value: Any) -> bool:
    return all(entry is None or (_may_be_ints(entry) and kinds_in(entry) == INT) for entry in _entries(value))


def _entries(value: Any) -> list[Any]:
    return [entry for part in flattened([value]) for entry in objects(part).flat]


def _takes_its_type_unseen(function: Any, given: list[Any]) -> bool:
    """Objects do not show a dtype that numpy takes from the first result, or from a first argument of ints."""
    if function is np.apply_along_axis or isinstance(function, np.vectorize):
        return True
    first_is_an_array = type(given[0]) in (list, tuple) or isinstance(given[0], np.ndarray)
    return function not in _WIDENING and first_is_an_array and _may_be_ints(given[0]) and not _are_ints(given[1:])


_WIDENING = {np.where, np.select, np.choose, np.compress, np.extract, np.append, np.searchsorted, np.isin}
_WIDENING |= {np.dot, np.vdot, np.inner, np.outer, np.convolve, np.polyval, np.array_equal}
_COMPARISONS = {np.less: operator.lt, np.less_equal: operator.le, np.greater: operator.gt}
_COMPARISONS |= {np.greater_equal: operator.ge, np.equal: operator.eq, np.not_equal: operator.ne}
_ELEMENTWISE: dict[Any, Callable[..., Any]] = {
    **_COMPARISONS,
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.true_divide: _dividing(operator.truediv, np.true_divide),
    np.floor_divide: _dividing(operator.floordiv, np.floor_divide),
    np.remainder: _dividing(operator.mod, np.remainder),
    np.power: operator.pow,
    np.negative: operator.neg,
    np.positive: operator.pos,
    np.absolute: abs,
    np.square: lambda v: v * v,
    **dict.fromkeys((np.minimum, np.fmin), promoting(least)),
    **dict.fromkeys((np.maximum, np.fmax), promoting(greatest)),
    np.fabs: lambda v: as_float(abs(v)),
    np.sign: _whole(np.sign, lambda v: (v > 0) - (v < 0)),
    np.floor: _whole(np.floor, math.floor),
    np.ceil: _whole(np.ceil, math.ceil),
    np.rint: _whole(np.rint, round),
    np.trunc: _whole(np.trunc, math.trunc),
    **{test: partial(lambda test, v: test(_finite_or_itself(v)), test) for test in (np.isnan, np.isinf, np.isfinite)},
}


def _on_real_arrays(function: Callable[..., Any], arguments: Any, options: dict[str, Any]) -> Any:
    """numpy's own answer, on copies. What it writes to a copy goes to the array too, and a view is one of the array."""
    copies: list[tuple[Any, Any, Any]] = []

    def copied(value: Any) -> Any:
        if type(value) in (list, tuple):
            return type(value)(map(copied, value))
        if not isinstance(value, ExactArray):
            return real(value)
        copies.append((value, copy := real(value), copy.copy()))
        return copy

    def restored(value: Any) -> Any:
        return (
            next((array for array, copy, _ in copies if value is copy), None) if isinstance(value, np.ndarray) else None
        )

    result = function(*copied(arguments), **{key: copied(each) for key, each in options.items()})
    for array, copy, before in copies:
        if (changed := (copy != before) & ~((copy != copy) & (before != before))).any():
            array[changed] = copy[changed]
    if (same := restored(result)) is not None:
        return same
    parts = result if type(result) in (list, tuple) else [result]
    if any(isinstance(part, np.ndarray) and np.may_share_memory(part, copy) for part in parts for _, copy, _ in copies):
        return _on_objects(function, arguments, options)
    return result if any(result is each for each in (*arguments, *flattened(options.values()))) else wrapped(result)


def flattened(values: Any) -> list[Any]:
    return [part for each in values for part in (flattened(each) if type(each) in (list, tuple) else [each])]


def apply_ufunc(ufunc: Any, method: str, *inputs: Any, out: Any = None, **options: Any) -> Any:
    current().habits.numpy = True
    note_fractions(inputs)
    result = (
        _exact_ufunc(ufunc, method, inputs, options)
        if holds_lazy(inputs) and (ufunc is np.isnan or not _holds_nan(inputs))
        else NotImplemented
    )
    if result is NotImplemented and (out is None or options or len(out) > 1):
        return _on_real_arrays(getattr(ufunc, method), inputs, options | ({} if out is None else {"out": out}))
    if result is NotImplemented:
        result = _on_real_arrays(getattr(ufunc, method), inputs, {})
    if out is None:
        return result
    if np.broadcast_shapes(objects(result).shape, out[0].shape) != out[0].shape:
        raise ValueError(f"the output of {ufunc.__name__} does not fit the shape {out[0].shape}")
    holds_ints = out[0].has_type(int) if isinstance(out[0], ExactArray) else out[0].dtype.kind in "iub"
    if holds_ints and not _are_ints(result):
        raise TypeError(f"cannot cast the output of {ufunc.__name__} to int")
    out[0][...] = result if isinstance(out[0], ExactArray) else real(result)
    return out[0]


def _exact_ufunc(ufunc: Any, method: str, inputs: Any, options: dict[str, Any]) -> Any:
    if ufunc is np.matmul and not options:
        return wrapped(np.matmul(*map(objects, inputs)))
    if (function := _ELEMENTWISE.get(ufunc)) is None:
        return NotImplemented
    if method == "outer" and not options:
        left, right = map(objects, inputs)
        return wrapped(each(function, left.reshape(left.shape + (1,) * right.ndim), right))
    if (
        method in ("reduce", "accumulate")
        and options.keys() <= {"axis", "dtype", "keepdims"}
        and not options.get("dtype")
    ):
        return wrapped(getattr(np.frompyfunc(function, 2, 1), method)(objects(inputs[0]), **options))
    if method != "__call__" or options:
        return NotImplemented
    if ufunc in _COMPARISONS and objects(inputs[1]).ndim == 0 and (ascending := in_ascending_order(inputs[0])):
        bound = objects(inputs[1])[()]
        return Mask(list(inputs[0].flat), ascending, lambda entry: bool(function(entry, bound)))
    return wrapped(each(function, *inputs))


def _unwrapped(value: Any) -> Any:
    if type(value) in (list, tuple):
        numbers = holds_lazy(value) and not any(isinstance(each, np.ndarray | list | tuple | Bag) for each in value)
        return objects(value) if numbers else type(value)(map(_unwrapped, value))
    return objects(value) if isinstance(value, ExactArray | Position | Bag | Lazy) else value


def _with_real_indices(value: Any) -> Any:
    entries = list(objects(value).flat) if isinstance(value, ExactArray | Lazy) else []
    return real(value) if entries and all(kinds_in(entry) == INT for entry in entries) else value


def is_new(result: Any, sources: list[Any]) -> bool:
    """Whether it is an array with entries, and no view of one of the sources."""
    shared = (np.may_share_memory(result, each) for each in sources if isinstance(each, np.ndarray))
    return type(result) is np.ndarray and result.size > 0 and not any(shared)


def _on_objects(function: Any, arguments: Any, options: dict[str, Any]) -> Any:
    """A new array takes the widest type of its sources, also for the ints that it picks."""
    result = function(*map(_unwrapped, arguments), **{key: _unwrapped(each) for key, each in options.items()})
    sources = [
        objects(one) for one in flattened([*arguments, *options.values()]) if isinstance(one, ExactArray | Position)
    ]
    arrays = [objects(one) for one in flattened(arguments) if isinstance(one, ExactArray)]
    if type(result) is np.ndarray and not result.ndim and not is_new(result, arrays):
        return result.view(ExactArray)
    if is_new(result, sources) and result.dtype == object:
        kinds = reduce(operator.or_, (kinds_in(entry) for source in sources for entry in source.flat), 0)
        if kinds & ~INT:
            widen = Fraction if kinds & FRACTION else float
            result = each(lambda entry: widen(entry) if type(entry) is int else entry, result)
    return wrapped(result)


def _dummy(value: Any) -> Any:
    """Ones in the same shape. As ints they pass for locations and for indices."""
    if type(value) in (list, tuple):
        return type(value)(map(_dummy, value))
    if isinstance(value, Bag):
        return np.ones(1)
    if isinstance(value, np.ndarray) and value.view(np.ndarray).dtype == object:
        return np.ones(value.shape, int)
    if isinstance(value, Chosen) and not value._numeric():
        return _dummy(value._values[0])
    return 1 if isinstance(value, Position | Lazy | Fraction) else value


def _rehearse(function: Any, arguments: Any, options: dict[str, Any]) -> None:
    """numpy itself refuses a wrong argument or axis, which an exact version might let pass."""
    try:
        function(*_dummy(arguments), **{key: _dummy(each) for key, each in options.items() if key != "out"})
    except (TypeError, np.exceptions.AxisError):
        raise
    except (ValueError, LookupError, ArithmeticError):  # these may come of the dummies
        return


def apply_function(function: Any, arguments: Any, options: dict[str, Any]) -> Any:
    """numpy's own code runs on the objects where it can. It compares and adds them as the function itself would."""
    from .array_functions import FUNCTIONS

    current().habits.numpy = True
    note_fractions(given := [*arguments, *options.values()])
    if any(isinstance(each, Stream) for each in flattened(given)):  # to numpy, a generator is one object
        retrace()
    if holds_lazy(given) and (function is np.where or not _holds_nan(given)):
        target, rest = options.get("out"), {key: value for key, value in options.items() if key != "out"}
        if function in FUNCTIONS:
            _rehearse(function, arguments, options)
        if function in FUNCTIONS and (result := FUNCTIONS[function](*arguments, **rest)) is not NotImplemented:
            if target is not None:
                target[...] = result
            return result if target is None else target
        if np.dtype(options.get("dtype") or object) == object and not _takes_its_type_unseen(function, given):
            with suppress(TypeError, IndexError):
                return _on_objects(function, arguments, options)
            with suppress(TypeError):
                return _on_objects(function, [arguments[0], *map(_with_real_indices, arguments[1:])], options)
        if "out" in options:
            raise TypeError(f"{function.__name__} cannot write to an exact array")
    return _on_real_arrays(function, arguments, options)
