"""Stand-ins for library functions. Given a position, each computes exactly and, in a trace, without branching.

A replay and a trace use the same ones. Wherever none applies the original runs, in both.
"""

import sys
from collections.abc import Callable
from functools import partial
from types import BuiltinMethodType, FunctionType
from typing import Any

from ..rewriting import is_one_expression
from ..runs import current, retrace
from . import chains, generators, numeric, ordering, type_tests
from .scalars import noting_a_mixture
from .table import STAND_INS, stands_for

__all__ = ["chains", "numeric", "stand_in", "type_tests"]

_PURE = {id(each) for each in (abs, min, max, sum, len, float, int, round, sorted, isinstance, range, any, all, bool)}
_PICKERS = {"min", "max", "sorted", "sort", "median", "median_low", "median_high", "nsmallest", "nlargest"}


def _is_pure(function: Any) -> bool:
    if type(function) is FunctionType:
        return is_one_expression(function.__code__)
    return id(function) in _PURE or getattr(function, "__module__", None) in ("math", "fractions")


def _watched(original: Any, replacement: Callable[..., Any]) -> Callable[..., Any]:
    run = current()
    picks = run.tracing and run.habits.numpy and getattr(original, "__name__", "") in _PICKERS
    return partial(noting_a_mixture, replacement) if picks else replacement


def stand_in(function: Any) -> Any:
    """What to call in place of `function`."""
    if type(function) is type_tests.StandIn:
        function = function.original
    if current().gathering and not _is_pure(function):
        retrace()
    untouched = current().untouched is not None  # then only draws are replaced, so that they can be enumerated
    if (found := STAND_INS.get(id(function))) is not None and (function is map or not untouched):
        return _watched(function, found)
    if type(function) is partial:
        return partial(stand_in(function.func), *function.args, **function.keywords)
    module = str(getattr(function, "__module__", "")).partition(".")[0]
    if type(function) is FunctionType and module not in ("random", "secrets", "numpy"):
        return function
    owner = getattr(function, "__self__", None)
    if (drawing := generators.stand_in(function, owner)) is not None or untouched:
        return drawing or function
    if type(function) is BuiltinMethodType and type(owner) is list:
        method = ordering.LIST_METHODS.get(function.__name__)
        return _watched(function, partial(method, owner)) if method else function
    if "numpy" in sys.modules and "numpy" in (module, type(function).__module__):
        from . import array_functions

        return array_functions.stand_in(function)
    return function


@stands_for(map)
def _map(function: Callable[..., Any], *iterables: Any, **options: Any) -> Any:
    return map(stand_in(function), *iterables, **options)
