"""Finds all that some code depends on: through the user's functions to their globals, and into objects."""

import gc
import random
from collections.abc import Iterable
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any

from ...tracing.source.syntax import codes_in
from .private import PrivatePackage
from .statements import globals_read, names_with

Binding = tuple[int, str]  # a global name, with the id of its namespace
_CONSTANTS = (int, float, complex, str, bytes, range, Fraction, Decimal, Enum, type(None))


def is_frozen(value: object) -> bool:
    """Return whether nothing can change a value. A random generator counts, since its draws are enumerated."""
    if isinstance(value, tuple | frozenset):
        return all(map(is_frozen, value))
    bases = {f"{each.__module__.partition('.')[0]}.{each.__name__}" for each in type(value).__mro__}
    from_numpy = bases & {"numpy.number", "numpy.bool", "numpy.bool_", "numpy.Generator", "numpy.RandomState"}
    return isinstance(value, (*_CONSTANTS, random.Random)) or bool(from_numpy)


def is_array(value: object) -> bool:
    return any(each.__name__ == "ndarray" for each in type(value).__mro__)


def is_own(value: object, package: PrivatePackage) -> bool:
    """Return whether a function, a class or a module comes from the user's files."""
    if isinstance(value, FunctionType):
        return value.__globals__.get("__builtins__") is package.built_ins
    if not isinstance(value, ModuleType | type):
        return False
    name = value.__name__ if isinstance(value, ModuleType) else value.__module__
    return str(name).startswith(f"{package.name}.")


class Dependencies:
    """The global names (`bindings`) and the `objects`, by their ids, that some code can reach.

    Of a module, only the `attributes` that the code mentions are followed.
    """

    def __init__(self, package: PrivatePackage, namespace: dict[str, Any], code: CodeType) -> None:
        self.objects: dict[int, object] = {}
        self.bindings: list[Binding] = []
        self.attributes: set[str] = set()
        self._package = package
        pending = self._read_by(code, namespace)
        while pending:
            while pending:
                if id(value := pending.pop()) not in self.objects:
                    self.objects[id(value)] = value
                    pending += self._inside(value)
            pending = [each for each in self._in_modules() if id(each) not in self.objects]

    def _read_by(self, code: CodeType, namespace: dict[str, Any]) -> list[object]:
        names = sorted(globals_read(code))
        self.bindings += [(id(namespace), name) for name in names]
        for each in codes_in(code):
            self.attributes.update(each.co_names, (text for text in each.co_consts if isinstance(text, str)))
        found = [namespace.get(name, self._package.built_ins.get(name)) for name in names]
        imported = {name.partition(".")[0] for name in names_with(code, "IMPORT_NAME")}
        return found + [each for each in self._package.modules() if each.__name__.split(".")[1] in imported]

    def _in_modules(self) -> Iterable[object]:
        for module in [each for each in self.objects.values() if isinstance(each, ModuleType)]:
            self.bindings += [(id(vars(module)), name) for name in sorted(self.attributes)]
            yield from (vars(module)[name] for name in self.attributes & vars(module).keys())

    def _inside(self, value: Any) -> list[object]:
        if isinstance(value, FunctionType):
            parts = [value.__closure__, value.__defaults__, value.__kwdefaults__, *vars(value).values()]
            return parts + (self._read_by(value.__code__, value.__globals__) if is_own(value, self._package) else [])
        if isinstance(value, type):
            return [*vars(value).values(), *value.__bases__] if is_own(value, self._package) else []
        if isinstance(value, BuiltinFunctionType):
            return [] if isinstance(value.__self__, ModuleType) else [value.__self__]
        if isinstance(value, ModuleType) or is_frozen(value):
            return []
        if is_array(value):  # a view changes with the array behind it
            return [value.base, *(value.flat if value.dtype == object else ())]
        return gc.get_referents(value)
