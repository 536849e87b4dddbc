"""Telling whose code a module holds, and naming the user's line at fault."""

import inspect
import linecache
import os
import sys
import traceback
from collections.abc import Iterable, Mapping
from enum import Enum
from functools import cache
from pathlib import Path
from types import CodeType, FrameType
from typing import Any

Namespace = Mapping[str, Any]  # a module's globals

_ENGINE = __name__.partition(".")[0]
# Installed beside the engine, but written and checked like anyone's code.
_CONTENT = ("games", "mechanisms", "proofs")


class CodeOwner(Enum):
    """The party that a module's code belongs to."""

    ENGINE = "this package"
    STANDARD = "the standard library, or numpy"
    LIBRARY = "any other installed package"
    USER = "anything else"


def owner_of(namespace: Namespace) -> CodeOwner:
    """Return whose code the module with these globals holds."""
    return _owner(str(namespace.get("__name__", "")), str(namespace.get("__file__") or ""))


@cache
def _owner(name: str, file: str) -> CodeOwner:
    package, *inside = name.split(".")
    if package == _ENGINE:
        return CodeOwner.USER if inside and inside[0] in _CONTENT else CodeOwner.ENGINE
    # A user's own statistics.py has a standard name too, but Python found it somewhere else.
    is_replaced = file.endswith(".py") and not Path(file).is_relative_to(Path(os.__file__).parent)
    if package == "numpy" or (package in sys.stdlib_module_names and not is_replaced):
        return CodeOwner.STANDARD
    folders = Path(file).parents
    depth = len(inside) + (Path(file).stem == "__init__")
    is_installed = package != "__main__" and depth < len(folders) and _holds_distributions(folders[depth])
    return CodeOwner.LIBRARY if is_installed else CodeOwner.USER


@cache
def _holds_distributions(folder: Path) -> bool:
    """Return whether an installer has put packages here, with their metadata."""
    return folder.is_absolute() and any(folder.glob("*.dist-info"))


def library_of(namespace: Namespace) -> str:
    """Return the name of the installed package that holds this module, or ""."""
    return str(namespace["__name__"]).partition(".")[0] if owner_of(namespace) is CodeOwner.LIBRARY else ""


def is_followed_code(code: CodeType, namespace: Namespace) -> bool:
    """Return whether tracing follows this code: the user's, or that of a library which the user calls."""
    is_written_by_dataclass = code.co_qualname.startswith("__create_fn__")
    return owner_of(namespace) in (CodeOwner.USER, CodeOwner.LIBRARY) and not is_written_by_dataclass


def is_followed_frame(frame: FrameType) -> bool:
    return is_followed_code(frame.f_code, frame.f_globals)


def stored_attribute(value: object, name: str, default: Any = None) -> Any:
    """Return an attribute as `getattr` does, but without running a `__getattr__` of the user's."""
    try:
        return object.__getattribute__(value, name)
    except AttributeError:
        return default


def plain_function(function: Any) -> Any:
    """Return the Python function that a function or a callable object runs, below any decorators, or None."""
    inner = inspect.unwrap(function)
    inner = inner if inspect.isroutine(inner) else inspect.unwrap(type(inner).__call__)
    return inner if hasattr(inner, "__code__") else None


def code_of(function: Any) -> CodeType | None:
    return getattr(plain_function(function), "__code__", None)


def describe_line(filename: str, line: int) -> str:
    """Return the file's name and the line's number, with the line's text if it can be read."""
    source = linecache.getline(filename, line).strip()
    return f"{os.path.basename(filename)}:{line}" + (f" (`{source[:120]}`)" if source else "")


def _innermost(stack: Iterable[tuple[FrameType, int]]) -> str:
    """Describe the last user line of a stack that goes inward. The user's own is of more use than a library's."""
    lines = [(library_of(frame.f_globals), frame.f_code, line) for frame, line in stack if is_followed_frame(frame)]
    if not lines:
        return ""
    home, innermost = lines[0][0], lines[-1][0]
    _, code, line = [each for each in lines if each[0] in ("", home)][-1]
    return describe_line(code.co_filename, line) + ("" if innermost in ("", home) else f", inside {innermost}")


def is_numpy_module(name: object) -> bool:
    return str(name).partition(".")[0] == "numpy"


def user_line(frame: FrameType | None) -> str:
    """Describe the innermost user line on the stack, if the engine is in the middle of calling or loading user code.

    The engine enters user code only through functions that are named `call_user` or `load_user`.
    """
    stack: list[tuple[FrameType, int]] = []
    while frame is not None:
        if frame.f_code.co_name in ("call_user", "load_user") and not is_followed_frame(frame):
            return _innermost(reversed(stack))
        stack.append((frame, frame.f_lineno))
        frame = frame.f_back
    return ""


def raised_at(error: BaseException) -> str:
    """Describe the innermost user line that the exception passed through."""
    return _innermost(traceback.walk_tb(error.__traceback__))


def describe_exception(error: BaseException, message: bool = True) -> str:
    """Describe an exception by its type, its message if that is wanted, and the user's line."""
    description = type(error).__name__
    if message and (text := str(error)[:300]):
        description += f": {text}"
    if place := raised_at(error):
        description += f" at {place}"
    return description
