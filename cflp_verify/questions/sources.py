"""Where a function comes from. Naming one runs none of its code."""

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
    module = importlib.import_module(module_name)
    return {_dashed(name): getattr(module, name) for name in module.__all__}


@dataclass(frozen=True)
class FunctionSource:
    """`target` is a function, a built-in name, `FILE:FUNCTION` or `MODULE:FUNCTION`, relative to `folder`."""

    name: str
    target: str | Callable[..., Any]
    folder: Path
    params: Mapping[str, Any] = field(default_factory=dict)
    built_ins: str = BUILT_IN_MECHANISMS
    reports_as: str = ""  # the kind of number that the function is given, where that is not left open
    decimals: tuple[str, ...] = ()  # the parameters that were written as decimals, and read as fractions
    sizes: tuple[str, ...] = ()  # the parameters that were written as sizes, and hold this setting's

    @property
    def key(self) -> tuple[object, ...]:
        """Equal for sources that can share a worker."""
        target = self.target if isinstance(self.target, str) else id(self.target)
        return target, self.folder, repr(self.params), self.built_ins, self.reports_as

    def split(self) -> tuple[str, str]:
        """The file or module, which is empty for a built-in, and the function's name."""
        holder, colon, function = str(self.target).rpartition(":")
        if not colon and function.lower().endswith(FILE_SUFFIXES):
            return function, ""
        return holder.strip().rstrip(":"), function.strip()

    @property
    def file(self) -> Path | None:
        holder = self.split()[0] if isinstance(self.target, str) else ""
        if holder.lower().endswith(FILE_SUFFIXES) or "/" in holder or "\\" in holder:
            return self.folder / os.path.expanduser(holder.replace("\\", os.sep))
        return None

    @property
    def is_notebook(self) -> bool:
        return self.file is not None and self.file.suffix.lower() == ".ipynb"

    @property
    def is_built_in(self) -> bool:
        return not self.split()[0] if isinstance(self.target, str) else bool(_built_in_name(self.target))

    @property
    def reference(self) -> str:
        """How the command line names it, from the current folder; empty if it cannot."""
        if not isinstance(self.target, str):
            return self.name if ":" in self.name or self.is_built_in else ""
        return f"{os.path.relpath(self.file)}:{self.split()[1]}" if self.file else self.target


def import_root(file: Path) -> Path:
    """The folder where imports start: that of the file or, if it is inside a package, the one above the package."""
    folders, levels = file.resolve().parents, 0
    # A package needs no __init__.py, and then only `from .. import` shows where it starts.
    with suppress(OSError), file.open("rb") as text:
        levels = max(map(len, re.findall(rb"(?m)^\s*from\s+\.(\.+)", text.read(limits.FILE_BYTES))), default=0)
    return next(each for each in folders[min(levels, len(folders) - 1) :] if not (each / "__init__.py").is_file())


def _built_in_name(function: object) -> str:
    """Its name in the catalogue, if it is that very object. A wrapper copies a name and a module, and is another."""
    catalogue = (pair for module in _BUILT_IN for pair in built_ins(module).items())
    return next((name for name, each in catalogue if each is function), "")


def _reference_to(target: Any) -> str:
    """`FILE.py:NAME`, where the file that defines the object still holds it under a name."""
    if isinstance(target, MethodType):
        holder = _reference_to(target.__self__)
        return (
            holder and f"{holder}.{target.__name__}" if getattr(target.__self__, target.__name__, 0) == target else ""
        )
    kind = target if isinstance(target, type) else type(target)
    homes = [getattr(each, "__globals__", {}) for each in (inspect.unwrap(target), target)]
    homes.append(getattr(sys.modules.get(kind.__module__), "__dict__", {}))
    for home in homes:
        names = [name for name in (getattr(target, "__name__", ""), *home) if home.get(name) is target]
        if names and os.path.isfile(file := home.get("__file__") or ""):
            return f"{os.path.relpath(file)}:{names[0]}"
    return ""


def _name_of(function: Any, catalogue: str) -> str:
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
    if isinstance(target, str):
        name = target = target.strip()
    elif callable(target):
        name = _name_of(target, built_ins)
    else:
        raise InputError(f"expected a function, a built-in name, FILE.py:FUNCTION or MODULE:FUNCTION, not {target!r}")
    return FunctionSource(
        name, target, (folder or Path()).absolute(), dict(params or {}), built_ins, "", decimals_in(params)
    )
