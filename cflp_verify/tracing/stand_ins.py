"""The register of stand-ins. A stand-in says what a library function means on positions, in traces and exact runs."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar

from ..model.user_code import CodeOwner, owner_of
from .runs import current

Function = TypeVar("Function", bound=Callable[..., Any])
# By the id of the original, which is kept beside its stand-in. Callables need not be hashable.
STAND_INS: dict[int, tuple[Any, Callable[..., Any]]] = {}


def stands_for(*originals: Any) -> Callable[[Function], Function]:
    def register(function: Function) -> Function:
        for each in originals:
            # Beside a script, `import statistics` may have given this package the user's own file.
            module = sys.modules.get(getattr(each, "__module__", None) or "builtins")
            if module is None or owner_of(vars(module)) is not CodeOwner.USER:
                STAND_INS[id(each)] = each, function
        return function

    return register


def calling(function: Any) -> Any:
    """What to call in place of a function, such as a `key`, in the present run."""
    return None if function is None else current().callee(function)


class Disguised:
    """A stand-in that passes for its original, for code that has no source and so cannot be rewritten."""

    def __init__(self, original: Any) -> None:
        self.original = original

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        options = {key: undisguised(each) for key, each in options.items()}
        return calling(self.original)(*map(undisguised, arguments), **options)

    def __eq__(self, other: object) -> bool:
        return self.original is undisguised(other)

    def __hash__(self) -> int:
        return hash(self.original)

    def __repr__(self) -> str:
        return repr(self.original)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.original, name)

    def __or__(self, other: Any) -> Any:
        return self.original | undisguised(other)

    __ror__ = __or__

    def __instancecheck__(self, value: object) -> bool:
        return bool(calling(isinstance)(value, self.original))


def undisguised(value: Any) -> Any:
    return value.original if type(value) is Disguised else value
