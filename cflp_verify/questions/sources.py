"""Describes where a function comes from, without running any of its code."""

import importlib
import inspect
import os
import re
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from types import MethodType
from typing import Any

from ..model import limits
from ..model.errors import InputError
from .params import decimals_in

BUILT_IN_MECHANISMS = "cflp_verify.mechanisms"
BUILT_IN_ADVERSARIES = "cflp_verify.proofs.adversaries"
BUILT_IN_PREFERENCES = "cflp_verify.games.preferences"
BUILT_IN_OBJECTIVES = "cflp_verify.games.objectives"
FILE_SUFFIXES = (".py", ".ipynb")
_BUILT_IN = (BUILT_IN_MECHANISMS, BUILT_IN_ADVERSARIES, BUILT_IN_PREFERENCES, BUILT_IN_OBJECTIVES)


def _dashed(name: str) -> str:
    return name.rstrip("_").replace("_", "-")


def built_ins(module_name: str) -> dict[str, Callable[..., Any]]:
    """Return the built-in functions of a module, by the names that users write."""
    module = importlib.import_module(module_name)
    return {_dashed(name): getattr(module, name) for name in module.__all__}


@dataclass(frozen=True)
class FunctionSource:
    """A function as the user named it, with its parameters: all that a worker needs to load it."""

    name: str  # as results show it
    target: str | Callable[..., Any]  # a function, a built-in name, FILE:FUNCTION or MODULE:FUNCTION
    folder: Path  # to which the target is relative
    params: Mapping[str, Any] = field(default_factory=dict)
    built_ins: str = BUILT_IN_MECHANISMS  # the module in which a built-in name is looked up
    reports_as: str = ""  # the kind of number that the function is given, where that is not left open
    decimals: tuple[str, ...] = ()  # the parameters that were written as decimals, and read as fractions
    sizes: tuple[str, ...] = ()  # the parameters that were written as sizes, and hold this setting's

    @property
    def key(self) -> tuple[object, ...]:
        """A key that is equal for sources that can share a worker."""
        target = self.target if isinstance(self.target, str) else id(self.target)
        return target, self.folder, repr(self.params), self.built_ins, self.reports_as

    def split(self) -> tuple[str, str]:
        """Return the file or module, which is empty for a built-in, and the function's name."""
        holder, colon, function = str(self.target).rpartition(":")
        if not colon and function.lower().endswith(FILE_SUFFIXES):
            return function, ""
        return holder.strip().rstrip(":"), function.strip()

    @property
    def file(self) -> Path | None:
        """The file or notebook that the target names, if it names one."""
        holder = self.split()[0] if isinstance(self.target, str) else ""
        if holder.lower().endswith(FILE_SUFFIXES) or "/" in holder or "\\" in holder:
            return self.folder / os.path.expanduser(holder.replace("\\", os.sep))
        return None

    @property
    def is_notebook(self) -> bool:
        return self.file is not None and self.file.suffix.lower() == ".ipynb"

    @property
    def is_built_in(self) -> bool:
        if isinstance(self.target, str):
            return not self.split()[0]
        return bool(_built_in_name(self.target))

    @property
    def reference(self) -> str:
        """The text that names the function on the command line, from the current folder; empty if there is none."""
        if not isinstance(self.target, str):
            return self.name if ":" in self.name or self.is_built_in else ""
        return f"{os.path.relpath(self.file)}:{self.split()[1]}" if self.file else self.target


def import_root(file: Path) -> Path:
    """Return the folder where a file's imports start: its own or, inside a package, the one above the package."""
    # A package needs no __init__.py, and then only `from .. import` shows how far up it starts.
    levels_up = 0
    with suppress(OSError), file.open("rb") as text:
        further_dots = re.findall(rb"(?m)^\s*from\s+\.(\.+)", text.read(limits.FILE_BYTES))
        levels_up = max(map(len, further_dots), default=0)
    folders = file.resolve().parents
    candidates = folders[min(levels_up, len(folders) - 1) :]
    return next(folder for folder in candidates if not (folder / "__init__.py").is_file())


def _built_in_name(function: object) -> str:
    """Return the name of a built-in function, or an empty one. Identity decides, as a wrapper copies the name."""
    catalogue = (pair for module in _BUILT_IN for pair in built_ins(module).items())
    return next((name for name, each in catalogue if each is function), "")


def _reference_to(target: Any) -> str:
    """Return `FILE.py:NAME` if the file that defines the object still holds it under a name, or else nothing."""
    if isinstance(target, MethodType):
        holder = _reference_to(target.__self__)
        if holder and getattr(target.__self__, target.__name__, None) == target:
            return f"{holder}.{target.__name__}"
        return ""
    kind = target if isinstance(target, type) else type(target)
    namespaces = [getattr(each, "__globals__", {}) for each in (inspect.unwrap(target), target)]
    namespaces.append(getattr(sys.modules.get(kind.__module__), "__dict__", {}))
    for namespace in namespaces:
        names = [name for name in (getattr(target, "__name__", ""), *namespace) if namespace.get(name) is target]
        if names and os.path.isfile(file := namespace.get("__file__") or ""):
            return f"{os.path.relpath(file)}:{names[0]}"
    return ""


def _name_of(function: Any, catalogue: str) -> str:
    """Return the name under which results show a function that was given as an object."""
    if name := _built_in_name(function) or _reference_to(function):
        return name
    name = str(getattr(function, "__name__", type(function).__name__))
    # A result must not seem to be about a built-in. Python's own `max` is the objective of that name.
    known, inner = built_ins(catalogue), inspect.unwrap(function)
    namesake = known.get(_dashed(name))
    wraps_it = namesake is not None and inspect.unwrap(namesake) is inner
    in_a_game = catalogue in (BUILT_IN_PREFERENCES, BUILT_IN_OBJECTIVES) and function is not max
    return f"own-{_dashed(name)}" if wraps_it or (namesake and in_a_game) else name


def source_of(
    target: object,
    params: Mapping[str, Any] | None = None,
    folder: Path | None = None,
    built_ins: str = BUILT_IN_MECHANISMS,
) -> FunctionSource:
    """Return the source of a function, a built-in name, or a reference such as FILE.py:FUNCTION."""
    if isinstance(target, str):
        name = target = target.strip()
    elif callable(target):
        name = _name_of(target, built_ins)
    else:
        raise InputError(f"expected a function, a built-in name, FILE.py:FUNCTION or MODULE:FUNCTION, not {target!r}")
    return FunctionSource(
        name, target, (folder or Path()).absolute(), dict(params or {}), built_ins, "", decimals_in(params)
    )
