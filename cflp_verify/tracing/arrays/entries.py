"""Converts and selects the entries of arrays.

Each entry has the type that numpy would hand out: one of its own numbers, or in an array of objects one of Python's.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...symbolic import terms
from ...symbolic.orders import When
from ...symbolic.paths import both_ways
from ..lazy.placeholders import UnplacedEntry, UnsetEntry
from ..lazy.unordered import MOST_WAYS
from ..lazy.values import FAILED, LazyChoice, LazySum, choose, resolved
from ..numbers.exact import ExactNumber
from ..numbers.number_types import INT, Types, is_integer_type, is_numpy_type, is_truth_type
from ..numbers.opaque import OpaqueNumber, TracedNumber, types_of
from ..numbers.positions import Position, as_positions, retyped
from ..numbers.symbolic import SymbolicReal
from ..runs import current, refuse

DTypes = frozenset[Any]  # several, where `max(v, 0)` may have given an int or a float
FLOATS, INTS, TRUTHS, OBJECTS = (frozenset({np.dtype(kind)}) for kind in (np.float64, np.int64, bool, object))
MODELLED = FLOATS | INTS | TRUTHS | OBJECTS
MAKE_FLOATS = "make the array with dtype=float"


def object_array(entries: Sequence[Any], shape: Any = -1) -> Any:
    """Return a real array of objects with these entries, made so that numpy does not look into them."""
    return np.fromiter(entries, object, len(entries)).reshape(shape)


def map_entries(function: Callable[..., Any], *arrays: Any) -> Any:
    """Return an array of objects with `function` applied to the arrays' entries, after broadcasting."""
    inputs = np.broadcast_arrays(*arrays)
    rows = zip(*(array.flat for array in inputs), strict=True)
    return object_array([function(*row) for row in rows], inputs[0].shape)


def truth_of(test: Callable[[], Any]) -> Any:
    """Return the result of `test` as the entry of a mask. A trace does not branch on it until it is used."""
    ways = both_ways(lambda: bool(test()), MOST_WAYS) if current().tracing else None
    if ways is None:
        return np.bool_(bool(test()))
    condition = terms.any_of(way for way, holds in ways if holds)
    if condition is terms.TRUE or condition is terms.FALSE:
        return np.bool_(condition is terms.TRUE)
    return LazyChoice(When(condition), (np.False_, np.True_))


def select(truth: Any, then: Any, otherwise: Any) -> Any:
    """Return `then if truth else otherwise`, with no branch if `truth` is the entry of a mask."""
    otherwise, then = as_positions([otherwise, then]) or (otherwise, then)
    if isinstance(truth, LazyChoice) and isinstance(truth._picker, When):
        return choose(truth._picker, [then if value else otherwise for value in truth._values])
    return then if truth else otherwise


def _python_types(types: Types) -> Types:
    return frozenset(type(kind(1).item()) if is_numpy_type(kind) else kind for kind in types)


def cast(entry: Any, dtypes: DTypes, source: DTypes = OBJECTS) -> Any:
    """Return what an entry of an array with the dtypes `source` becomes in one with `dtypes`."""
    if dtypes == OBJECTS and source == OBJECTS:
        return entry
    if dtypes == TRUTHS:
        return entry if types_of(entry) == {np.bool_} else truth_of(lambda: entry)
    types = frozenset(dtype.type for dtype in dtypes - OBJECTS)
    return converted(entry, types | _python_types(types_of(entry)) if dtypes >= OBJECTS else types)


def converted(entry: Any, types: Types) -> Any:
    """Return a number converted to these types. Its fraction is cut off only if they are all integer types."""
    if not isinstance(entry, TracedNumber):
        return next(iter(types))(entry) if len(types) == 1 else _of_several_types(entry, types)
    cuts = all(map(is_integer_type, types)) and not all(map(is_integer_type, types_of(entry)))
    if types_of(entry) == types or (isinstance(entry, UnplacedEntry | UnsetEntry) and not cuts):
        return entry
    if isinstance(entry, Position | OpaqueNumber):
        return retyped(entry.__trunc__() if cuts else entry, types)
    if len(types) == 1 and isinstance(entry, LazySum) and not cuts:
        return entry._widened(next(iter(types)))
    # The entry of a mask is resolved here. As a number it is mostly counted or used as a factor.
    if isinstance(entry, LazyChoice) and not any(map(is_truth_type, types_of(entry))):
        mapped = entry._map(lambda value: converted(value, types))
        if mapped is not FAILED:
            return mapped
    return converted(resolved(entry), types)


def _of_several_types(number: Any, types: Types) -> Any:
    """Return a plain number as a position, since only a position can have several types."""
    position = (SymbolicReal if current().tracing else ExactNumber).constant(0, INT).coerce(number)
    if position is None:
        refuse("it puts an infinity in an array whose dtype depends on the reports", MAKE_FLOATS)
    return position.as_type(types)
