"""Loads the function that a source names. This runs the user's code, so it happens only inside a worker."""

import hashlib
import inspect
import linecache
import marshal
import os
from collections.abc import Callable
from types import ModuleType
from typing import Any, cast

from ..model import clock
from ..model.errors import InputError, LoadError, OutOfTime, Undecided, choose
from ..model.user_code import code_of, describe_exception
from ..tracing.function import UserFunction
from .classes import ClassMethod, member_of
from .importing.notebooks import load_notebook
from .importing.scripts import load_file, load_module, without_arguments
from .sources import BUILT_IN_ADVERSARIES, FunctionSource, built_ins


def load_user(source: FunctionSource) -> Callable[..., Any] | ClassMethod:
    """Return the function or, where the source is a class or a method of one, a `ClassMethod`."""
    if not isinstance(source.target, str):
        return ClassMethod(source.target) if isinstance(source.target, type) else source.target
    holder, name = source.split()
    kind = "adversary" if source.built_ins == BUILT_IN_ADVERSARIES else "mechanism"
    try:
        if not holder:
            known = built_ins(source.built_ins)
            return known[choose(kind, name, known)]
        with clock.alarm(clock.remaining()), without_arguments(holder):
            found = _function_in(_module_of(source), holder, name)
        return ClassMethod(found) if isinstance(found, type) else found
    except InputError as error:
        place = describe_exception(error, message=False).partition(" at ")[2]
        raise LoadError(f"{error} at {place}" if place else str(error)) from None
    except SyntaxError as error:
        raise LoadError(
            f"{os.path.basename(error.filename or holder)}:{error.lineno or 1}: syntax error: {error.msg}"
        ) from None
    except OutOfTime as stop:
        raise Undecided(f"{holder} is too slow to load for the time-out: {stop}") from None
    except (Exception, SystemExit, KeyboardInterrupt) as error:
        raise LoadError(f"cannot load {holder}: {describe_exception(error)}") from None


def _module_of(source: FunctionSource) -> ModuleType:
    """Import and return the module, file or notebook that holds the source's function."""
    holder, name = source.split()
    if source.file is None:
        return load_module(holder, source.folder)
    if source.is_notebook:
        return load_notebook(source.file, name.partition(".")[0])
    return load_file(source.file, source.folder)


def _function_in(module: ModuleType, holder: str, name: str) -> Callable[..., Any] | ClassMethod:
    """Return what a dotted name stands for in the module. `holder` is the module as the user wrote it."""
    found: Any = module
    for part in name.split("."):
        if not hasattr(found, part):
            own = _functions_of(found, module)
            if not name:
                raise InputError(f"name the function too, as in {holder}:{own[0] if own else 'FUNCTION'}")
            try:
                part = choose("function" if isinstance(found, ModuleType) else "method", part, own)
            except InputError as error:
                raise InputError(f"{holder}: {error}") from None
        found = member_of(found, part)
    return cast(Callable[..., Any], found)


def _functions_of(holder: object, module: ModuleType) -> list[str]:
    """Return the names of a module's own functions, or of an object's public methods."""
    if isinstance(holder, ModuleType):
        members = vars(holder).items()
        return [key for key, each in members if callable(each) and getattr(each, "__module__", "") == module.__name__]
    members = dict(inspect.getmembers_static(holder)).items()
    return [key for key, each in members if inspect.isroutine(each) and not key.startswith("_")]


def source_hash(user: UserFunction) -> str:
    """Return the SHA-256 of the files that hold the function and its helpers or, with no file, of its code."""
    digest = hashlib.sha256()
    files = [space["__file__"] for space in user.watch.start.namespaces if space.get("__file__")]
    text = "".join(line for file in files for line in linecache.getlines(file))
    if text:
        digest.update(text.encode(errors="replace"))
    else:
        code = code_of(user.function)
        try:
            digest.update(inspect.getsource(code or user.function).encode(errors="replace"))
        except (OSError, TypeError):
            digest.update(marshal.dumps(code.replace(co_filename=""), 2) if code else user.name.encode())
    return digest.hexdigest()
