"""numpy's own numbers have the methods of an array, as in `np.median(a).item()`. Python's do not."""

import sys
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from ...symbolic.paths import give_up
from ..chosen import Chosen, Computed, resolved
from ..positions import Position
from ..runs import current


def _is_a_number(value: Any) -> bool:
    if type(value) is Chosen:
        return any(map(_is_a_number, value._values))
    return isinstance(value, Position | Computed) or type(value) in (int, float)


def as_numpys(owner: Any, attribute: str) -> Any:
    """The owner of an attribute that only numpy's numbers have. The untouched run shows whether it is one."""
    run = current()
    if not run.habits.numpy or run.untouched or not _is_a_number(owner):
        return owner
    if run.mixes_numbers:
        give_up("it takes for numpy's a number that min, max or sorted may have changed", "use float() or numpy's own")
    if not _is_a_number(number := owner if type(owner) is Chosen and owner._numeric() else resolved(owner)):
        return number
    if attribute in ("copy", "squeeze"):  # on an array with no axes, these would give one that can be changed
        return SimpleNamespace(**{attribute: lambda: number})
    from .arrays import ExactArray, objects

    if type(number) in (int, float):
        return sys.modules["numpy"].array(number)[()]
    array = objects(number).view(ExactArray)
    return SimpleNamespace(astype=lambda dtype: array.astype(dtype)[()]) if attribute == "astype" else array


def noting_a_mixture(pick: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """Python's `max(a[0], 0.5)` is numpy's number or its own, and a trace does not branch on which."""
    picked = pick(*arguments, **options)
    of_one_array = len(arguments) == 1 and hasattr(type(arguments[0]), "__array_ufunc__")
    current().mixes_numbers |= not of_one_array and type(picked) not in (int, float, str)
    return picked
