"""Sending a job to a process that is not a fork, so that it finds there all that a fork would have."""

import io
import linecache
import marshal
import pickle
import sys
from collections.abc import Iterable
from types import CodeType, ModuleType
from typing import Any

import cloudpickle

from ..model.errors import InputError
from ..model.user_code import CodeOwner, owner_of
from ..tracing.state import StateSnapshot

_PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """A cloudpickle pickler that also keeps each function's file name and source, which tracing and messages need."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.sources: dict[str, list[str]] = {}

    def reducer_override(self, value: object) -> Any:
        if not isinstance(value, CodeType):
            return super().reducer_override(value)
        self.sources[value.co_filename] = linecache.getlines(value.co_filename)
        return marshal.loads, (marshal.dumps(value),)


def _own_modules(functions: Iterable[object]) -> set[ModuleType]:
    """Return the user's own modules behind the functions. Importing them afresh could give other values, or fail."""
    modules = {
        sys.modules.get(space.get("__name__", "")) for each in functions for space in StateSnapshot(each).namespaces
    }
    return {
        module
        for module in modules
        if module
        and not module.__name__.startswith(("cflp_verify", "__main__"))
        and owner_of(vars(module)) is CodeOwner.USER
    }


def _advice_on_unpicklable(functions: Iterable[object]) -> str:
    """Return a sentence that names a global which cannot be pickled, or "" if none is found."""
    for function in functions:
        for name, value in StateSnapshot(function).globals_used():
            try:
                cloudpickle.dumps(None if callable(value) else value)
            except Exception:
                return f" It uses {name}; create that inside the function, or name the function as FILE.py:FUNCTION."
    return ""


def pack(job: object, functions: list[object]) -> bytes:
    """Return the job as bytes for `unpack`. `functions` are the user's callables inside the job."""
    modules = _own_modules(functions) - {sys.modules.get(name) for name in cloudpickle.list_registry_pickle_by_value()}
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        pickler = _Pickler(buffer := io.BytesIO())
        pickler.dump(job)
    except Exception as error:
        raise InputError(
            f"the function cannot be sent to another process: {error}.{_advice_on_unpicklable(functions)}"
        ) from None
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
    return pickle.dumps((_PYTHON, pickler.sources, buffer.getvalue()))


def unpack(packed: bytes) -> Any:
    """Return the job that `pack` packed, and make the source of its functions readable in this process."""
    python, sources, job = pickle.loads(packed)
    if python != _PYTHON:
        raise InputError(f"a worker runs Python {_PYTHON}, but the client runs {python}")
    for filename, lines in sources.items():
        linecache.cache[filename] = (len(lines), None, lines, filename)
    return pickle.loads(job)
