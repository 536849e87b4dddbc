"""The entries of an array. Each has the type that numpy would hand out: its own numbers, or for objects Python's."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...symbolic import terms
from ...symbolic.orders import When
from ...symbolic.paths import both_ways
from ..lazy.bags import MOST_WAYS
from ..lazy.chosen import FAILED, Chosen, Computed, choose, resolved
from ..lazy.placeholders import Unplaced, Unset
from ..numbers.exact import ExactNumber
from ..numbers.number_types import INT, Types, is_numpy_type, is_truth_type, is_whole_type
from ..numbers.opaque import Opaque, TracedNumber, types_of
from ..numbers.positions import Position, lifted, retyped
from ..numbers.symbolic import SymbolicReal
from ..runs import current, refuse

DTypes = frozenset[Any]  # several, where `max(v, 0)` may have given an int or a float
FLOATS, INTS, TRUTHS, OBJECTS = (frozenset({np.dtype(kind)}) for kind in (np.float64, np.int64, bool, object))
MODELLED = FLOATS | INTS | TRUTHS | OBJECTS
MAKE_FLOATS = "make the array with dtype=float"


def boxed(entries: Sequence[Any], shape: Any = -1) -> Any:
    """An array of objects, into which numpy has not looked."""
    return np.fromiter(entries, object, len(entries)).reshape(shape)


def each(function: Callable[..., Any], *arrays: Any) -> Any:
    inputs = np.broadcast_arrays(*arrays)
    return boxed([function(*row) for row in zip(*(array.flat for array in inputs), strict=True)], inputs[0].shape)


def truth_of(test: Callable[[], Any]) -> Any:
    """The entry of a mask. A trace does not branch on it until it is used."""
    ways = both_ways(lambda: bool(test()), MOST_WAYS) if current().tracing else None
    if ways is None:
        return np.bool_(bool(test()))
    condition = terms.any_of(way for way, holds in ways if holds)
    if condition is terms.TRUE or condition is terms.FALSE:
        return np.bool_(condition is terms.TRUE)
    return Chosen(When(condition), (np.False_, np.True_))


def select(truth: Any, then: Any, otherwise: Any) -> Any:
    """One of two entries, with no branch."""
    otherwise, then = lifted([otherwise, then]) or (otherwise, then)
    if isinstance(truth, Chosen) and isinstance(truth._picker, When):
        return choose(truth._picker, [then if value else otherwise for value in truth._values])
    return then if truth else otherwise


def _pythons(types: Types) -> Types:
    return frozenset(type(kind(1).item()) if is_numpy_type(kind) else kind for kind in types)


def cast(entry: Any, dtypes: DTypes, source: DTypes = OBJECTS) -> Any:
    """What an entry from an array of type `source` becomes in one of type `dtypes`."""
    if dtypes == OBJECTS and source == OBJECTS:
        return entry
    if dtypes == TRUTHS:
        return entry if types_of(entry) == {np.bool_} else truth_of(lambda: entry)
    types = frozenset(dtype.type for dtype in dtypes - OBJECTS)
    return converted(entry, types | _pythons(types_of(entry)) if dtypes >= OBJECTS else types)


def converted(entry: Any, types: Types) -> Any:
    """A number as one of these types. It is cut off only if they are all whole."""
    if not isinstance(entry, TracedNumber):
        return next(iter(types))(entry) if len(types) == 1 else _of_several_types(entry, types)
    cuts = all(map(is_whole_type, types)) and not all(map(is_whole_type, types_of(entry)))
    if types_of(entry) == types or (isinstance(entry, Unplaced | Unset) and not cuts):
        return entry
    if isinstance(entry, Position | Opaque):
        return retyped(entry.__trunc__() if cuts else entry, types)
    if len(types) == 1 and isinstance(entry, Computed) and not cuts:
        return entry._widened(next(iter(types)))
    # The entry of a mask is resolved here. As a number it is mostly counted or used as a factor.
    if isinstance(entry, Chosen) and not any(map(is_truth_type, types_of(entry))):
        mapped = entry._map(lambda value: converted(value, types))
        if mapped is not FAILED:
            return mapped
    return converted(resolved(entry), types)


def _of_several_types(number: Any, types: Types) -> Any:
    """Only a position can have several."""
    position = (SymbolicReal if current().tracing else ExactNumber).constant(0, INT).coerce(number)
    if position is None:
        refuse("it puts an infinity in an array whose dtype depends on the reports", MAKE_FLOATS)
    return position.as_type(types)
