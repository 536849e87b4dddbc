"""Chooses the stand-in for a numpy callable, or for a subscript of one of numpy's own objects."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..stand_ins import STAND_INS
from . import construction, reductions  # noqa: F401  # they register their models
from .array import AS_FUNCTIONS, Array
from .calls import call_for_real
from .elementwise import method_of
from .examples import concrete, holds_traced, resolve_non_numbers


def stand_in(function: Any, owner: Any) -> Callable[..., Any]:
    """Return what to call in place of a numpy callable. If it is a method, `owner` is its object."""
    if id(function) in STAND_INS:
        return STAND_INS[id(function)][1]
    if isinstance(owner, np.ufunc) and (method := method_of(owner, function.__name__)):
        return method
    if isinstance(owner, np.ndarray | np.generic):  # one of numpy's own, such as a global array
        if function.__name__ in (*AS_FUNCTIONS, "clip") and owner.dtype.kind in "bif":
            return getattr(Array.of(owner), function.__name__)  # type: ignore[no-any-return]
        return partial(call_for_real, getattr(type(owner), function.__name__), owner)
    return partial(call_for_real, function)


def entries_at(container: Any, index: Any) -> Any:
    """Return `container[index]` for one of numpy's own objects: a global array, or `np.r_`."""
    if not holds_traced(index):
        return call_for_real(lambda real, part: real[part], container, index)
    parts = index if type(index) is tuple else (index,)
    if container is np.r_ and not any(isinstance(part, slice | str) for part in parts):
        return STAND_INS[id(np.hstack)][1](parts)
    if isinstance(container, np.ndarray) and container.dtype.kind in "bif" and container.itemsize in (1, 8):
        is_a_view = container.ndim > 1 and not isinstance(index, Array | list)
        if not is_a_view:
            return Array.of(container)[index]
    return container[concrete(resolve_non_numbers(index), "an index")]
