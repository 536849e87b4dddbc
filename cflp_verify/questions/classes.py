"""A class in place of a function: its constructor gets the parameters that it lists, and the instance is called."""

import inspect
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, cast

from ..model import clock
from ..model.errors import LoadError, OutOfTime, Undecided, unknown_name
from ..model.mechanism import declares_options
from ..model.user_code import describe_exception
from ..tracing.state import State

_VARIADIC = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
_INSTANCES = 200  # that are compared, where a constructor may draw


def _parameters(function: Any) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(function).parameters
    except (TypeError, ValueError):  # some built-in types publish no signature
        return {}


def _takes_any(listed: Mapping[str, inspect.Parameter]) -> bool:
    return any(each.kind is each.VAR_KEYWORD for each in listed.values())


@dataclass(frozen=True)
class ClassMethod:
    """A method of a class that has no instance yet."""

    owner: type
    method: str = "__call__"

    def _arguments(self) -> dict[str, inspect.Parameter]:
        """Those that the constructor lists and, where it passes `**keywords` on, those of its bases."""
        found: dict[str, inspect.Parameter] = {}
        for listed in self._constructors():
            found = {name: each for name, each in listed.items() if each.kind not in _VARIADIC} | found
            if not _takes_any(listed):
                break
        return found

    def _constructors(self) -> list[Mapping[str, inspect.Parameter]]:
        own = (each for each in self.owner.__mro__[:-1] if each is self.owner or "__init__" in vars(each))
        return list(map(_parameters, own))

    def takes(self, params: Collection[str]) -> set[str]:
        """Which of the parameters go to the constructor. One that takes any gets all that the method does not list."""
        taken = self._arguments().keys() & set(params)
        if all(map(_takes_any, self._constructors())):
            taken |= set(params) - _parameters(getattr(self.owner, self.method)).keys()
        return taken

    def require_known(self, name: str, params: Collection[str], function: Callable[..., Any]) -> None:
        """The constructor does not list these parameters, so the method must."""
        listed = inspect.signature(function).parameters
        if not _takes_any(listed):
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
        own = _parameters(self.owner).items()
        missing = [
            key for key, each in own if each.default is each.empty and each.kind not in _VARIADIC and key not in params
        ]
        if missing:
            flags = " ".join(f"--param {key}=VALUE" for key in missing)
            raise LoadError(f"the constructor of {name} needs {', '.join(missing)}; give {flags}")
        try:
            instance = self.call_user(arguments := {key: params[key] for key in self.takes(params)})
            varies = self._varies(instance, arguments)
        except OutOfTime as stop:
            raise Undecided(f"the constructor of {name} is too slow: {stop}") from None
        except (Exception, SystemExit) as error:
            raise LoadError(f"the constructor of {name} raises {describe_exception(error)}") from None
        if varies:
            raise LoadError(
                f"the constructor of {name} draws at random, so a verdict would be about one draw. "
                "Draw inside the method, or return a Lottery"
            )
        return cast(Callable[..., Any], instance if self.method == "__call__" else getattr(instance, self.method))

    def _varies(self, instance: object, arguments: Mapping[str, Any]) -> bool:
        """Whether new instances differ, other than in the state of a generator that they keep."""
        if not (first := State(instance, with_generators=False)).may_draw:
            return False
        others = (State(self.call_user(arguments), with_generators=False) for _ in range(_INSTANCES))
        return any(other.changed_since(first) for other in others)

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
        declared = inspect.getattr_static(self.owner, self.method)
        if self.method != "__call__" and declares_options(self.owner) and not declares_options(declared):
            raise LoadError(f"@mechanism on the class speaks only of its __call__; put it on {name} itself")
        if inspect.isfunction(declared) and list(_parameters(declared)) == ["self"]:
            raise LoadError(
                f"{name} takes no reports. If the constructor gets them, use a function such as "
                f"`def rule(x): return {self.owner.__name__}(x){self._call}()`"
            )


def member_of(holder: object, name: str) -> Any:
    """An attribute, except that a class's ordinary method is kept with its class."""
    if isinstance(holder, type):
        declared = inspect.getattr_static(holder, name, None)
        binds = callable(declared) and hasattr(type(declared), "__get__")
        if binds and not isinstance(declared, staticmethod | classmethod | type):
            return ClassMethod(holder, name)
    return getattr(holder, name)
