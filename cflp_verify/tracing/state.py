"""Takes snapshots of everything that a function could keep between calls, so that a change can be noticed."""

import gc
import pickle
import random
import sys
from collections import deque
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import takewhile
from types import CodeType, FunctionType, MemberDescriptorType, MethodType, ModuleType
from typing import Any

from ..model.user_code import (
    CodeOwner,
    Namespace,
    is_followed_code,
    is_numpy_module,
    library_of,
    owner_of,
    plain_function,
    stored_attribute,
)

_IMMUTABLE = (int, float, complex, str, bytes, bool, Fraction, range, type(None))
_RANDOM_MODULES = ("random", "_random", "secrets", "numpy.random")


def _names_in(code: CodeType) -> Iterator[str]:
    """Yield every global, attribute and string that this code, or any code inside it, mentions."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
        elif isinstance(constant, str):  # as in globals()["calls"]
            yield constant


def _generator_state(value: Any) -> object:
    """Return the state of a random generator or module as bytes, or None if it has none that can be read."""
    if isinstance(value, ModuleType):
        value = getattr(getattr(value, "random", None), "__self__", None)
    if isinstance(value, random.SystemRandom):
        return None
    return pickle.dumps(value) if isinstance(value, random.Random) or hasattr(type(value), "standard_normal") else None


def _name_of_root(root: object) -> str:
    is_an_object = isinstance(root, MethodType) or (callable(root) and not isinstance(root, FunctionType | partial))
    return "an attribute of its object" if is_an_object else "the function"


def kept_by(cache: Any) -> list[Any]:
    """Return the mutable keys and results in an `lru_cache`.

    Python gives no access to them, but the garbage collector lists the cache's entries, table and function in turn.
    """
    before = list(takewhile(lambda each: each is not cache.__wrapped__, gc.get_referents(cache)))
    kept = [*before[:-1], *before[-1].values()] if before and type(before[-1]) is dict else []
    return [each for each in kept if not isinstance(each, (*_IMMUTABLE, type))]


class StateSnapshot:
    """A snapshot of the values that a function can reach through its globals, closures, defaults and attributes.

    The walk stays out of installed packages, except the one that holds the function itself. It gives up after `most`
    objects. Of an object whose type is in `by_identity`, only the identity is recorded.
    """

    def __init__(
        self,
        function: Any,
        *more: object,
        most: int | None = None,
        by_identity: tuple[type, ...] = (),
        with_generators: bool = True,
    ) -> None:
        self._by_identity, self._with_generators = by_identity, with_generators
        self._home = library_of(getattr(plain_function(function), "__globals__", {}))
        self.uses_numpy = False
        self.functions: list[FunctionType] = []
        self.namespaces: list[dict[str, Any]] = []
        self.caches: list[Any] = []
        self.contents: dict[str, list[object]] = {}
        self.hidden = ""  # something whose state cannot be read, such as an iterator
        self.names: set[str] = set()
        self._modules: list[tuple[str, dict[str, Any], set[str]]] = []
        self._random: set[str] = set()
        self._seen: dict[int, object] = {}
        self._pending = deque((_name_of_root(root), root) for root in (function, *more))
        while self._pending:
            while self._pending:
                self._visit(*self._pending.popleft())
                if most and len(self._seen) > most:
                    self.hidden = "it reaches more state than can be watched"
                    return
            self._follow_names()

    def changed_since(self, earlier: "StateSnapshot") -> str:
        """Return a sentence on the first difference from an earlier snapshot, or "" if there is none."""
        for name in (*earlier.contents, *self.contents):
            if self.contents.get(name) == earlier.contents.get(name):
                continue
            if name in self._random:
                return f"it uses random numbers ({name})"
            return f"it keeps state between calls, in {name}"
        return ""

    def globals_used(self) -> Iterator[tuple[str, object]]:
        """Yield the quoted name and the value of each global that the code mentions."""
        for namespace in self.namespaces:
            for name in sorted(self.names & namespace.keys()):
                yield f"`{name}`", namespace[name]

    @property
    def may_draw(self) -> bool:
        return bool(self._random) or "random" in self.names

    def owns(self, namespace: Namespace) -> bool:
        """Return whether a module is the user's, or part of the installed package that holds the function itself."""
        origin = owner_of(namespace)
        return origin is CodeOwner.USER or (origin is CodeOwner.LIBRARY and library_of(namespace) == self._home)

    def _owns_module(self, module: object) -> bool:
        return module is None or self.owns(vars(module))

    def _follow_names(self) -> None:
        """Queue the values in the modules seen so far, but only those whose names the code mentions."""
        for prefix, namespace, followed in self._modules:
            for name in sorted(self.names - followed):
                followed.add(name)
                if name in namespace and not name.startswith("__"):
                    self._pending.append((f"`{prefix}{name}`", namespace[name]))

    def _visit(self, name: str, value: Any) -> None:
        """Record one value under the name by which it was reached, and queue what it holds."""
        record = self.contents.setdefault(name, [])
        if type(value) in _IMMUTABLE:
            record.append(repr(value) if type(value) is float else value)
            return
        if issubclass(type(value), self._by_identity):
            record.append(id(self._seen.setdefault(id(value), value)))
            return
        record.append(type(value))
        if id(value) in self._seen:
            return
        self._seen[id(value)] = value
        owner = stored_attribute(value, "__self__", value)
        home = value.__name__ if isinstance(value, ModuleType) else stored_attribute(value, "__module__")
        home = str(home or type(owner).__module__)
        self.uses_numpy |= is_numpy_module(home)
        if any(home == each or home.startswith(f"{each}.") for each in _RANDOM_MODULES):
            # A draw that is enumerated leaves its generator as it was.
            self._random.add(name)
            record.append(self._with_generators and _generator_state(owner))
            return
        inside = self._inside(name, value)
        record.append(len(inside))
        self._pending.extend((name, item) for item in inside)

    def _inside(self, name: str, value: Any) -> list[Any]:
        """Return the values that this one holds, as far as they could keep state."""
        if isinstance(value, ModuleType):
            if self._owns_module(value):
                self._modules.append((f"{value.__name__}.", vars(value), set()))
            else:  # plain data can be parked on any module
                data = {key: item for key, item in vars(value).items() if type(item) in (*_IMMUTABLE, list)}
                self._modules.append((f"{value.__name__}.", data, set()))
            if value.__name__ == "numpy" and "random" in self.names:
                self._pending.append(("`numpy.random`", value.random))
            return []
        if isinstance(value, FunctionType):
            return self._inside_function(value)
        if isinstance(value, type):
            if value.__module__ == "builtins" or not self._owns_module(sys.modules.get(value.__module__)):
                return []
            return [*(item for key, item in vars(value).items() if key != "__slotnames__"), *value.__bases__]
        if isinstance(value, MethodType | partial | property | staticmethod | classmethod):
            return [item for item in gc.get_referents(value) if not isinstance(item, type)]
        if isinstance(value, dict):
            return [*value.keys(), *value.values()]
        if isinstance(value, list | tuple | set | frozenset | deque | bytearray):
            return list(value)
        if hasattr(type(value), "cache_info"):  # that it fills up changes nothing
            self.caches.append(value)
            return [value.__wrapped__]
        if hasattr(type(value), "tobytes"):
            return [value.tobytes()]
        if isinstance(value, Iterator) and not hasattr(type(value), "write"):
            self.hidden = self.hidden or f"it keeps state in the iterator {name}"
        if type(value).__module__ == "logging":
            return []
        declared = (each for kind in type(value).__mro__ if "__slots__" in vars(kind) for each in vars(kind).values())
        slots = [stored_attribute(value, each.__name__) for each in declared if type(each) is MemberDescriptorType]
        return [type(value), *stored_attribute(value, "__dict__", {}).values(), *slots]

    def _inside_function(self, function: FunctionType) -> list[Any]:
        cells = [content for cell in function.__closure__ or () for content in gc.get_referents(cell)]
        if not (is_followed_code(function.__code__, function.__globals__) and self.owns(function.__globals__)):
            return [*vars(function).values(), *(content for content in cells if callable(content))]
        self.functions.append(function)
        self.names.update(_names_in(function.__code__))
        if not any(namespace is function.__globals__ for namespace in self.namespaces):
            self.namespaces.append(function.__globals__)
            self._modules.append(("", function.__globals__, set()))
        return [*cells, function.__defaults__, function.__kwdefaults__, vars(function)]
