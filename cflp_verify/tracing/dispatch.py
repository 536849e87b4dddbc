"""Chooses what rewritten code calls in place of each callable: a stand-in, or the callable itself."""

import sys
from collections.abc import Callable
from functools import partial
from types import BuiltinMethodType, FunctionType, MethodType
from typing import Any

from ..model.mechanism import call_on_sorted, wants_sorted_reports
from ..model.user_code import is_numpy_module, library_of, stored_attribute
from .lazy.unordered import refers_to
from .library import every_m, numeric, ordering, random_modules, type_tests  # noqa: F401  # they register their stand-ins
from .numbers.positions import Position
from .runs import current, refuse, retrace
from .source.rewriting import is_one_expression, is_rewritten
from .source.text_use import LOGGING_CALLS
from .stand_ins import STAND_INS, calling, original_of, stands_for

_PURE = {id(each) for each in (abs, min, max, sum, len, float, int, round, sorted, isinstance, range, any, all, bool)}


def _is_pure(function: Any) -> bool:
    """Return whether a call has no effects of its own. The calls that it makes are checked in their turn."""
    if type(function) is FunctionType:
        return is_one_expression(function.__code__)
    return id(function) in _PURE or stored_attribute(function, "__module__") in ("math", "fractions")


def _belongs_to_numpy(function: Any, owner: Any) -> bool:
    holders = (function, type(function), type(owner), stored_attribute(function, "__objclass__"))
    return any(is_numpy_module(stored_attribute(each, "__module__")) for each in holders)


def _logs(function: Any) -> bool:
    """Return whether this writes a log message, as a function of `logging` or as a logger's method."""
    function = function.__func__ if type(function) is MethodType else function
    is_loggings = type(function) is FunctionType and function.__module__ == "logging"
    return is_loggings and function.__name__ in LOGGING_CALLS


def stand_in(function: Any) -> Any:
    """Return what to call in place of `function` in the current run."""
    function, run = original_of(function), current()
    if run.unordered_depth and not _is_pure(function):
        retrace()  # lemma "Filter on sorted reports" needs a body with no effects
    if id(function) in STAND_INS and (function is map or not run.untouched):
        run.observed.numpy |= is_numpy_module(getattr(function, "__module__", type(function).__module__))
        return STAND_INS[id(function)][1]
    if id(function) in _PURE or (type(function) is FunctionType and is_rewritten(function.__code__)):  # most calls
        return function
    if type(function) is partial:
        return partial(calling(function.func), *function.args, **function.keywords)
    if wants_sorted_reports(function):
        return partial(call_on_sorted, function, calling)
    owner = stored_attribute(function, "__self__")
    if (drawing := random_modules.stand_in(function, owner)) is not None or run.untouched:
        return drawing or function
    if type(function) is BuiltinMethodType and type(owner) is list:
        method = ordering.LIST_METHODS.get(function.__name__)
        return partial(method, owner) if method else function
    if _logs(function):
        return lambda *_, **__: None  # a message has no effect on the outcome, and its format may need a real float
    if _belongs_to_numpy(function, owner):
        from .arrays import dispatch  # numpy is slow to load

        run.observed.numpy = True
        return dispatch.stand_in(function, owner)
    module = sys.modules.get(str(stored_attribute(function, "__module__")))
    library = library_of(vars(module)) if module and type(function) is BuiltinMethodType else ""
    return partial(_call_compiled, function, library) if library else function


def _call_compiled(function: Callable[..., Any], library: str, /, *arguments: Any, **options: Any) -> Any:
    """Call a library's compiled code, such as `torch.tensor`. Refuse if an argument holds a position."""
    if refers_to((arguments, options), lambda value: isinstance(value, Position)):
        refuse(f"it hands a report to {library}, which is not modelled,", "use lists or numpy")
    return function(*arguments, **options)


@stands_for(map)
def _map(function: Callable[..., Any], *iterables: Any, **options: Any) -> Any:
    return map(calling(function), *iterables, **options)
