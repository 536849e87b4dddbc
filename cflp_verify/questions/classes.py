"""A class in place of a function: its constructor gets the parameters that it lists, and the instance is called."""

import inspect
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, cast

from ..model import clock
from ..model.errors import LoadError, OutOfTime, Undecided, unknown_name
from ..model.user_code import describe_exception


@dataclass(frozen=True)
class ClassMethod:
    """A method of a class that has no instance yet."""

    owner: type
    method: str = "__call__"

    def _arguments(self) -> dict[str, inspect.Parameter]:
        try:
            listed = inspect.signature(self.owner).parameters
        except (TypeError, ValueError):  # some built-in types publish no signature
            return {}
        return {name: each for name, each in listed.items() if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)}

    def takes(self, params: Collection[str]) -> set[str]:
        """Which of the parameters the constructor lists."""
        return self._arguments().keys() & set(params)

    def require_known(self, name: str, params: Collection[str], function: Callable[..., Any]) -> None:
        """The constructor does not list these parameters, so the method must."""
        listed = inspect.signature(function).parameters
        if not any(each.kind is each.VAR_KEYWORD for each in listed.values()):
            for key in sorted(set(params) - listed.keys()):
                raise LoadError(f"{name}: " + unknown_name("parameter", key, [*self._arguments(), *list(listed)[1:]]))

    def bound(self, name: str, params: Mapping[str, Any], every: Collection[str]) -> Callable[..., Any]:
        """The method of a new instance. `every` are the parameters that take every value."""
        self._require_method(name)
        for key in sorted(self.takes(every)):
            raise LoadError(
                f"{key} is an argument of the constructor of {name}, which runs once, so it cannot take every value; "
                f"give one with --param {key}=VALUE, or use a function such as "
                f"`def rule(x, {key}): return {self.owner.__name__}({key}={key}){self._call}(x)`"
            )
        missing = [key for key, each in self._arguments().items() if each.default is each.empty and key not in params]
        if missing:
            flags = " ".join(f"--param {key}=VALUE" for key in missing)
            raise LoadError(f"the constructor of {name} needs {', '.join(missing)}; give {flags}")
        try:
            instance = self.call_user({key: params[key] for key in self.takes(params)})
        except OutOfTime as stop:
            raise Undecided(f"the constructor of {name} is too slow: {stop}") from None
        except (Exception, SystemExit) as error:
            raise LoadError(f"the constructor of {name} raises {describe_exception(error)}") from None
        return cast(Callable[..., Any], instance if self.method == "__call__" else getattr(instance, self.method))

    def call_user(self, arguments: Mapping[str, Any]) -> object:
        with clock.alarm(clock.remaining()):
            return self.owner(**arguments)

    @property
    def _call(self) -> str:
        return "" if self.method == "__call__" else f".{self.method}"

    def _require_method(self, name: str) -> None:
        if not any(self.method in vars(each) for each in self.owner.__mro__):
            members = inspect.getmembers_static(self.owner, inspect.isfunction)
            example = next((key for key, _ in members if not key.startswith("_")), "METHOD")
            raise LoadError(f"{name} is a class with no __call__; name one of its methods, as in {name}.{example}")


def member_of(holder: object, name: str) -> Any:
    """An attribute, except that a class's ordinary method is kept with its class."""
    if isinstance(holder, type):
        declared = inspect.getattr_static(holder, name, None)
        binds = callable(declared) and hasattr(type(declared), "__get__")
        if binds and not isinstance(declared, staticmethod | classmethod | type):
            return ClassMethod(holder, name)
    return getattr(holder, name)
