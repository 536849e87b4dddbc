"""Where a function comes from. Naming one runs none of its code."""

import importlib
import inspect
import os
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..model import limits
from ..model.errors import InputError
from ..model.float_rule import from_float
from ..model.number_lists import require_no_thousands
from ..model.numbers import Values, read_number

BUILT_IN_MECHANISMS = "cflp_verify.mechanisms"
BUILT_IN_ADVERSARIES = "cflp_verify.proofs.adversaries"
BUILT_IN_PREFERENCES = "cflp_verify.games.preferences"
BUILT_IN_OBJECTIVES = "cflp_verify.games.objectives"
_BUILT_IN = (BUILT_IN_MECHANISMS, BUILT_IN_ADVERSARIES, BUILT_IN_PREFERENCES, BUILT_IN_OBJECTIVES)


def _dashed(name: str) -> str:
    return name.rstrip("_").replace("_", "-")


def built_ins(module_name: str) -> dict[str, Callable[..., Any]]:
    module = importlib.import_module(module_name)
    return {_dashed(name): getattr(module, name) for name in module.__all__}


@dataclass(frozen=True)
class Source:
    """`target` is a function, a built-in name, `FILE.py:FUNCTION` or `MODULE:FUNCTION`, relative to `folder`."""

    name: str
    target: str | Callable[..., Any]
    folder: Path
    params: Mapping[str, Any] = field(default_factory=dict)
    built_ins: str = BUILT_IN_MECHANISMS
    reports_as: str = ""  # the kind of number that the function is given, where that is not left open

    @property
    def key(self) -> tuple[object, ...]:
        """Equal for sources that can share a worker."""
        target = self.target if isinstance(self.target, str) else id(self.target)
        return target, self.folder, repr(self.params), self.built_ins, self.reports_as

    def split(self) -> tuple[str, str]:
        """The file or module, which is empty for a built-in, and the function's name."""
        holder, colon, function = str(self.target).rpartition(":")
        if not colon and function.lower().endswith(".py"):
            return function, ""
        return holder.strip().rstrip(":"), function.strip()

    @property
    def file(self) -> Path | None:
        holder = self.split()[0] if isinstance(self.target, str) else ""
        if holder.lower().endswith(".py") or "/" in holder or "\\" in holder:
            return self.folder / os.path.expanduser(holder.replace("\\", os.sep))
        return None

    @property
    def is_built_in(self) -> bool:
        return not self.split()[0] if isinstance(self.target, str) else _is_built_in(self.target)

    @property
    def reference(self) -> str:
        """How the command line names it, from the current folder; empty if it cannot."""
        if not isinstance(self.target, str):
            return self.name if ":" in self.name or _is_built_in(self.target) else ""
        return f"{os.path.relpath(self.file)}:{self.split()[1]}" if self.file else self.target


def import_root(file: Path) -> Path:
    """The folder where imports start: that of the file or, if it is inside a package, the one above the package."""
    folders, levels = file.resolve().parents, 0
    # A package needs no __init__.py, and then only `from .. import` shows where it starts.
    with suppress(OSError), file.open("rb") as text:
        levels = max(map(len, re.findall(rb"(?m)^\s*from\s+\.(\.+)", text.read(limits.FILE_BYTES))), default=0)
    return next(each for each in folders[min(levels, len(folders) - 1) :] if not (each / "__init__.py").is_file())


def _is_built_in(function: object) -> bool:
    return str(getattr(function, "__module__", "")).startswith(_BUILT_IN)


def _name_of(function: Any) -> str:
    name = str(getattr(function, "__name__", type(function).__name__))
    if _is_built_in(function):
        return _dashed(name)
    inner = inspect.unwrap(function)
    namespace = getattr(inner, "__globals__", {})
    if namespace.get(name) is function and os.path.isfile(file := namespace.get("__file__") or ""):
        return f"{os.path.relpath(file)}:{name}"
    return name


def source_of(
    target: object,
    params: Mapping[str, Any] | None = None,
    folder: Path | None = None,
    built_ins: str = BUILT_IN_MECHANISMS,
) -> Source:
    if isinstance(target, str):
        name = target = target.strip()
    elif callable(target):
        name = _name_of(target)
    else:
        raise InputError(f"expected a function, a built-in name, FILE.py:FUNCTION or MODULE:FUNCTION, not {target!r}")
    return Source(name, target, (folder or Path()).absolute(), dict(params or {}), built_ins)


def read_param(value: Any) -> Any:
    """A parameter as text or TOML gives it. Numbers become exact, and lists become tuples."""
    if isinstance(value, list):
        return Values(map(read_param, value))
    if isinstance(value, float):
        return read_number(value)
    if not isinstance(value, str):
        return value
    if "," in value:
        require_no_thousands(value)
        return Values(read_param(entry) for entry in value.strip(" []()").split(",") if entry.strip())
    with suppress(InputError):
        number = read_number(value)
        return int(number) if value.strip().lstrip("+-").isdecimal() else number
    return {"true": True, "false": False, "none": None}.get(value.strip().lower(), value.strip())


def write_param(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ",".join(map(write_param, value)) + ("," if len(value) < 2 else "")
    return str(from_float(value) if isinstance(value, float) and abs(value) < float("inf") else value)
