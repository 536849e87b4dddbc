"""Swaps a function's code for its rewritten code during one run, and gives stand-ins to code that has no source."""

import builtins
import gc
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import CodeType, FunctionType, ModuleType
from typing import Any

from ..model.user_code import is_followed_code
from . import hooks
from .dispatch import stand_in
from .library.random_modules import is_generator
from .source.rewriting import is_rewritten, rewritten
from .stand_ins import StandInProxy
from .state import StateSnapshot

_BUILT_INS = ("sorted", "min", "max", "sum", "float", "int", "isinstance", "hasattr", "getattr", "map", "set")
_LIBRARIES = ("math", "statistics", "heapq", "random", "numpy", "numpy.random")


class _LibraryProxy:
    """A proxy for a module or a random generator, whose attributes lead to stand-ins. It serves code with no source."""

    def __init__(self, original: Any) -> None:
        self.__dict__["_original"] = original

    def __getattr__(self, name: str) -> Any:
        return _proxied(getattr(self._original, name))


def _proxied(value: Any) -> Any:
    """Return a proxy for a library, a generator or a callable that has a stand-in, and any other value as it is."""
    if type(value) in (StandInProxy, _LibraryProxy):
        return value
    if (isinstance(value, ModuleType) and value.__name__ in _LIBRARIES) or is_generator(value):
        return _LibraryProxy(value)
    replacement = stand_in(value) if callable(value) and value is not type and value is not id else value
    return value if replacement is value else StandInProxy(value)


class CodeSwap:
    """The rewritten code of one user function and its helpers, with the means to put it in place and take it out."""

    def __init__(self, state: StateSnapshot) -> None:
        self._state = state
        self._codes: dict[FunctionType, CodeType | None] = {}
        self._undo: ExitStack | None = None
        for function in state.functions:
            self._adopt(function)
        self._sourceless = [function for function, new in self._codes.items() if new is None]

    def callee(self, function: Any) -> Any:
        """Return what rewritten code calls in place of `function`, after rewriting it if it is a new helper."""
        # The first walk may not have reached it, as with a helper that is imported inside another.
        if type(function) is FunctionType and not is_rewritten(function.__code__):
            self._adopt(function)
        return stand_in(function)

    def _adopt(self, function: FunctionType) -> None:
        """Rewrite a function if it is the user's and is new. If a run is under way, swap its code at once."""
        code, namespace = function.__code__, function.__globals__
        if function not in self._codes and is_followed_code(code, namespace) and self._state.owns(namespace):
            self._codes[function] = rewritten(code, hooks)
            if self._undo is not None:
                self._swap(function, self._undo)

    def _swap(self, function: FunctionType, undo: ExitStack) -> None:
        """Give a function its rewritten code until `undo` closes.

        What is restored is the code that it has now, since an outer run may share this helper and have swapped it
        already.
        """
        if (new := self._codes[function]) is not None:
            undo.callback(setattr, function, "__code__", function.__code__)
            function.__code__ = new

    @contextmanager
    def applied(self) -> Iterator[None]:
        """Put the rewritten code and the proxies in place for the length of a `with` block."""
        with ExitStack() as undo:
            undo.callback(setattr, self, "_undo", self._undo)
            self._undo = undo
            for function in self._codes:
                self._swap(function, undo)
            self._install_proxies(undo)
            yield

    def _install_proxies(self, undo: ExitStack) -> None:
        """Replace the globals and closure variables of functions with no source by proxies, until `undo` closes."""
        for namespace in {id(each.__globals__): each.__globals__ for each in self._sourceless}.values():
            for name in self._state.names:
                if name in namespace and (proxy := _proxied(namespace[name])) is not namespace[name]:
                    undo.callback(namespace.__setitem__, name, namespace[name])
                    namespace[name] = proxy
                elif name not in namespace and name in _BUILT_INS:
                    undo.callback(namespace.pop, name, None)
                    namespace[name] = _proxied(getattr(builtins, name))
        for cell in (cell for function in self._sourceless for cell in function.__closure__ or ()):
            for old in gc.get_referents(cell):
                undo.callback(setattr, cell, "cell_contents", old)
                cell.cell_contents = _proxied(old)
