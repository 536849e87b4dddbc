"""Putting the rewritten code in place for the length of one run, and stand-ins for code that has no source."""

import builtins
import gc
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import CodeType, FunctionType, ModuleType
from typing import Any

from ..model.user_code import is_followed_code
from . import hooks
from .dispatch import stand_in
from .library.generators import is_generator
from .source.rewriting import is_rewritten, rewritten
from .stand_ins import Disguised
from .state import State

_BUILT_INS = ("sorted", "min", "max", "sum", "float", "int", "isinstance", "hasattr", "getattr", "map", "set")
_LIBRARIES = ("math", "statistics", "heapq", "random", "numpy", "numpy.random")


class _Library:
    """A module or a random generator, as code with no source sees it."""

    def __init__(self, original: Any) -> None:
        self.__dict__["_original"] = original

    def __getattr__(self, name: str) -> Any:
        return _disguised(getattr(self._original, name))


def _disguised(value: Any) -> Any:
    if type(value) in (Disguised, _Library):
        return value
    if (isinstance(value, ModuleType) and value.__name__ in _LIBRARIES) or is_generator(value):
        return _Library(value)
    replacement = stand_in(value) if callable(value) and value is not type and value is not id else value
    return value if replacement is value else Disguised(value)


class Instruments:
    """The rewritten code of one user function and its helpers."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._codes: dict[FunctionType, CodeType | None] = {}
        self._undo: ExitStack | None = None
        for function in state.functions:
            self._adopt(function)
        self._sourceless = [function for function, new in self._codes.items() if new is None]

    def callee(self, function: Any) -> Any:
        """What rewritten code calls in place of a function."""
        # The first walk may not have reached it, as with a helper that is imported inside another.
        if type(function) is FunctionType and not is_rewritten(function.__code__):
            self._adopt(function)
        return stand_in(function)

    def _adopt(self, function: FunctionType) -> None:
        code, namespace = function.__code__, function.__globals__
        if function not in self._codes and is_followed_code(code, namespace) and self._state.owns(namespace):
            self._codes[function] = rewritten(code, hooks)
            if self._undo is not None:
                self._swap(function, self._undo)

    def _swap(self, function: FunctionType, undo: ExitStack) -> None:
        """Another function's run may be under way, and share this helper."""
        if (new := self._codes[function]) is not None:
            undo.callback(setattr, function, "__code__", function.__code__)
            function.__code__ = new

    @contextmanager
    def in_place(self) -> Iterator[None]:
        with ExitStack() as undo:
            undo.callback(setattr, self, "_undo", self._undo)
            self._undo = undo
            for function in self._codes:
                self._swap(function, undo)
            self._disguise_globals(undo)
            yield

    def _disguise_globals(self, undo: ExitStack) -> None:
        for namespace in {id(each.__globals__): each.__globals__ for each in self._sourceless}.values():
            for name in self._state.names:
                if name in namespace and (disguised := _disguised(namespace[name])) is not namespace[name]:
                    undo.callback(namespace.__setitem__, name, namespace[name])
                    namespace[name] = disguised
                elif name not in namespace and name in _BUILT_INS:
                    undo.callback(namespace.pop, name, None)
                    namespace[name] = _disguised(getattr(builtins, name))
        for cell in (cell for function in self._sourceless for cell in function.__closure__ or ()):
            for old in gc.get_referents(cell):
                undo.callback(setattr, cell, "cell_contents", old)
                cell.cell_contents = _disguised(old)
