"""numpy's own numbers have the methods of an array, as in `np.median(a).item()`. Python's do not."""

import sys
from collections.abc import Callable
from typing import Any

from ...symbolic.paths import give_up
from ..chosen import Chosen, Lazy, resolved
from ..positions import Position
from ..runs import current


def as_numpys(owner: Any) -> Any:
    """The owner of an attribute that only numpy's numbers have. The untouched run shows whether it is one."""
    run = current()
    if not run.habits.numpy or run.untouched:
        return owner
    number = resolved(owner) if isinstance(owner, Lazy) and not (type(owner) is Chosen and owner._numeric()) else owner
    if not isinstance(number, Position | Chosen) and type(number) not in (int, float):
        return owner
    if run.mixes_numbers:
        give_up("it takes for numpy's a number that min, max or sorted may have changed", "use float() or numpy's own")
    from .arrays import ExactArray, objects

    return (
        objects(number).view(ExactArray)
        if isinstance(number, Position | Chosen)
        else sys.modules["numpy"].array(number)[()]
    )


def noting_a_mixture(pick: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """Python's `max(a[0], 0.5)` is numpy's number or its own, and a trace does not branch on which."""
    picked = pick(*arguments, **options)
    of_one_array = len(arguments) == 1 and hasattr(type(arguments[0]), "__array_ufunc__")
    current().mixes_numbers |= not of_one_array and type(picked) not in (int, float, str)
    return picked
