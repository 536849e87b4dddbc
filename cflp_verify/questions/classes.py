"""Lets a class stand for a function: its constructor gets the parameters that it lists, and the instance is called."""

import inspect
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, cast

from ..model import clock
from ..model.errors import LoadError, OutOfTime, Undecided, unknown_name
from ..model.mechanism import declares_options
from ..model.user_code import describe_exception
from ..tracing.state import StateSnapshot

_VARIADIC = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
_INSTANCES = 200  # how many instances are compared, where a constructor may draw at random


def _parameters(function: Any) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(function).parameters
    except (TypeError, ValueError):  # some built-in types publish no signature
        return {}


def _takes_any_keyword(listed: Mapping[str, inspect.Parameter]) -> bool:
    return any(each.kind is each.VAR_KEYWORD for each in listed.values())


@dataclass(frozen=True)
class ClassMethod:
    """A method of a class that has no instance yet."""

    owner: type
    method: str = "__call__"

    def _arguments(self) -> dict[str, inspect.Parameter]:
        """Return the constructor's arguments and, where it passes `**keywords` on, those of its bases."""
        found: dict[str, inspect.Parameter] = {}
        for listed in self._constructors():
            found = {name: each for name, each in listed.items() if each.kind not in _VARIADIC} | found
            if not _takes_any_keyword(listed):
                break
        return found

    def _constructors(self) -> list[Mapping[str, inspect.Parameter]]:
        """Return the arguments of the class's constructor, and then those of each base that has its own."""
        own = (each for each in self.owner.__mro__[:-1] if each is self.owner or "__init__" in vars(each))
        return list(map(_parameters, own))

    def takes(self, params: Collection[str]) -> set[str]:
        """Return the parameters that go to the constructor. With `**keywords`, it gets all that the method lacks."""
        taken = self._arguments().keys() & set(params)
        if all(map(_takes_any_keyword, self._constructors())):
            taken |= set(params) - _parameters(getattr(self.owner, self.method)).keys()
        return taken

    def require_known(self, name: str, params: Collection[str], function: Callable[..., Any]) -> None:
        """Raise a LoadError unless the method takes these parameters, which the constructor does not."""
        listed = inspect.signature(function).parameters
        unknown = set(params) - listed.keys()
        if unknown and not _takes_any_keyword(listed):
            known = [*self._arguments(), *list(listed)[1:]]
            raise LoadError(f"{name}: " + unknown_name("parameter", min(unknown), known))

    def bound(self, name: str, params: Mapping[str, Any], every: Collection[str]) -> Callable[..., Any]:
        """Construct an instance and return its method. `every` names the parameters that take every value."""
        self._require_method(name)
        self._require_constructor_arguments(name, params, every)
        arguments = {key: params[key] for key in self.takes(params)}
        try:
            instance = self.call_user(arguments)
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

    def _require_constructor_arguments(self, name: str, params: Collection[str], every: Collection[str]) -> None:
        """Raise a LoadError unless the constructor gets one value for each argument that it needs."""
        if varying := self.takes(every):
            key = min(varying)
            raise LoadError(
                f"{key} is an argument of the constructor of {name}, which runs once, so it cannot take every value; "
                f"give one with --param {key}=VALUE, or use a function such as "
                f"`def rule(x, {key}): return {self.owner.__name__}({key}={key}){self._method_suffix}(x)`"
            )
        listed = _parameters(self.owner).values()
        required = [each.name for each in listed if each.default is each.empty and each.kind not in _VARIADIC]
        if missing := [key for key in required if key not in params]:
            flags = " ".join(f"--param {key}=VALUE" for key in missing)
            raise LoadError(f"the constructor of {name} needs {', '.join(missing)}; give {flags}")

    def _varies(self, instance: object, arguments: Mapping[str, Any]) -> bool:
        """Return whether new instances differ, other than in the state of a random generator that they keep."""
        if not (first := StateSnapshot(instance, with_generators=False)).may_draw:
            return False
        others = (StateSnapshot(self.call_user(arguments), with_generators=False) for _ in range(_INSTANCES))
        return any(other.changed_since(first) for other in others)

    def call_user(self, arguments: Mapping[str, Any]) -> object:
        """Call the user's constructor, under the deadline."""
        with clock.alarm(clock.remaining()):
            return self.owner(**arguments)

    @property
    def _method_suffix(self) -> str:
        return "" if self.method == "__call__" else f".{self.method}"

    def _require_method(self, name: str) -> None:
        """Raise a LoadError unless the class has the method, and the method can take reports."""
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
                f"`def rule(x): return {self.owner.__name__}(x){self._method_suffix}()`"
            )


def member_of(holder: object, name: str) -> Any:
    """Return an attribute. An ordinary method of a class comes as a `ClassMethod`, since it needs an instance."""
    if isinstance(holder, type):
        declared = inspect.getattr_static(holder, name, None)
        binds = callable(declared) and hasattr(type(declared), "__get__")
        if binds and not isinstance(declared, staticmethod | classmethod | type):
            return ClassMethod(holder, name)
    return getattr(holder, name)
