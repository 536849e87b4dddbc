"""Lists the library functions that are known to leave their arguments unchanged, or only to compute a value."""

import ast
from types import ModuleType
from typing import Any

from .statements import last_name

# The methods and attributes of lists, dictionaries, sets and arrays that change nothing.
READING_METHODS = frozenset(
    {"copy", "count", "get", "index", "items", "keys", "values", "union", "intersection", "difference"}
    | {"all", "any", "argmax", "argmin", "argsort", "astype", "cumsum", "dot", "max", "mean", "min", "round", "std"}
    | {"sum", "tolist", "dtype", "ndim", "shape", "size"}
)
# Functions whose result holds no part of an argument.
SUMMARIES = frozenset(
    {"print", "display", "len", "repr", "str", "format", "float", "int", "bool", "isinstance", "all", "any", "sum"}
    | {"average", "cumsum", "dot", "mean", "median", "std", "concatenate"}
)
_COMPUTING = frozenset(
    {"builtins", "math", "cmath", "fractions", "decimal", "statistics", "itertools", "functools", "_functools"}
    | {"collections", "copy", "typing", "dataclasses", "enum", "types", "numpy", "posixpath", "genericpath", "ntpath"}
    | {"operator", "_operator"}
)
_WITH_EFFECTS = frozenset(
    {"open", "input", "print", "exec", "eval", "globals", "locals", "vars", "id", "hash", "next", "breakpoint"}
    | {"setattr", "delattr", "setitem", "delitem", "iadd", "iconcat", "imul", "ior", "getcontext", "setcontext"}
    | {"load", "loadtxt", "genfromtxt", "fromfile", "memmap", "save", "savez", "savetxt", "empty", "empty_like"}
    | {"put", "putmask", "place", "copyto", "fill_diagonal", "put_along_axis", "nan_to_num", "seterr"}
)
_FOR_PATHS = frozenset({"getcwd", "Path", "PosixPath", "WindowsPath"})
_SHOWING = frozenset(
    {"print", "display", "pprint", "plot", "scatter", "bar", "hist", "step", "axvline", "vlines", "DataFrame"}
)


def _module_of(function: Any) -> str:
    owner = getattr(function, "__self__", None)
    if owner is not None and not isinstance(owner, ModuleType):
        return "" if not isinstance(owner, type) else owner.__module__
    if hasattr(function, "__objclass__"):  # such as list.append
        return ""
    return str(getattr(function, "__module__", None) or type(function).__module__)


def computes(function: Any) -> bool:
    """Return whether a library's function or class gives a value from its arguments alone, and does no more."""
    module, name = _module_of(function), getattr(function, "__name__", "")
    if module.startswith("cflp_verify."):
        return module.split(".")[1] in ("model", "mechanisms", "games")
    if module.startswith(("pathlib", "posix", "nt")) and name in _FOR_PATHS:
        return True
    known = module.partition(".")[0] in _COMPUTING and not module.startswith("numpy.random")
    return known and name not in _WITH_EFFECTS


def only_reads(function: Any, written: ast.expr) -> bool:
    """Return whether a call leaves its arguments as they are. `function` is None if only its spelling is known."""
    module = _module_of(function) if function is not None else ""
    showing = last_name(written) in _SHOWING and not module.startswith("_cflp_")
    return showing or module.startswith("cflp_verify.") or (function is not None and computes(function))


def may_keep_or_fill(function: Any, place: int | str | None, is_array: bool, is_flat: bool) -> bool:
    """Return whether a function that computes may still write to the argument at `place`, or hand it on."""
    name = getattr(function, "__name__", "")
    if name in ("partial", "repeat", "reduce", "accumulate", "getattr", "apply_along_axis"):
        return True
    if name in ("map", "starmap", "filter"):
        return not is_flat
    if isinstance(place, str):
        return place == "out" or isinstance(function, type)
    # numpy also takes the array to fill by position, after the inputs.
    inputs = getattr(function, "nin", 3 if name == "where" else 2)
    return is_array and _module_of(function).startswith("numpy") and (place is None or place >= inputs)
