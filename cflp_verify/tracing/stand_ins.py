"""Keeps the register of stand-ins. A stand-in says what a library function means on positions."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar

from ..model.user_code import CodeOwner, owner_of
from .runs import current

Function = TypeVar("Function", bound=Callable[..., Any])
# By the id of the original, which is kept beside its stand-in. Callables need not be hashable.
STAND_INS: dict[int, tuple[Any, Callable[..., Any]]] = {}


def stands_for(*originals: Any) -> Callable[[Function], Function]:
    """Return a decorator that registers a function as the stand-in of these originals, for traces and exact runs."""

    def register(function: Function) -> Function:
        for each in originals:
            # Beside a script, `import statistics` may have given this package the user's own file.
            module = sys.modules.get(getattr(each, "__module__", None) or "builtins")
            if module is None or owner_of(vars(module)) is not CodeOwner.USER:
                STAND_INS[id(each)] = each, function
        return function

    return register


def calling(function: Any) -> Any:
    """Return what to call in place of a function, such as a `key`, in the current run. None stays None."""
    return None if function is None else current().callee(function)


class StandInProxy:
    """A proxy that looks like a library function or class, but calls its stand-in.

    It serves code that has no source, and so cannot be rewritten.
    """

    def __init__(self, original: Any) -> None:
        self.original = original

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        options = {key: original_of(each) for key, each in options.items()}
        return calling(self.original)(*map(original_of, arguments), **options)

    def __eq__(self, other: object) -> bool:
        return self.original is original_of(other)

    def __hash__(self) -> int:
        return hash(self.original)

    def __repr__(self) -> str:
        return repr(self.original)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.original, name)

    def __or__(self, other: Any) -> Any:
        return self.original | original_of(other)

    __ror__ = __or__

    def __instancecheck__(self, value: object) -> bool:
        return bool(calling(isinstance)(value, self.original))


def original_of(value: Any) -> Any:
    """Return the callable behind a `StandInProxy`, and any other value as it is."""
    return value.original if type(value) is StandInProxy else value
