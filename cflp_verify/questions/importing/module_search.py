"""Finds where Python would take a module from, and whether that is among the user's files or in a library."""

import os
import site
import sys
import sysconfig
from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import cache
from importlib.machinery import BuiltinImporter, FrozenImporter, ModuleSpec, PathFinder
from pathlib import Path


def folder_of(name: str, path: Sequence[str], own: Collection[str]) -> str | None:
    """Return the entry of `path` from which a top-level module would come, if it is one of the user's `own`."""
    if name in ("cflp_verify", "__main__") or BuiltinImporter.find_spec(name) or FrozenImporter.find_spec(name):
        return None
    found = [(entry, spec) for entry in path if (spec := PathFinder.find_spec(name, [entry]))]
    # A folder with no __init__.py counts only where no real module has that name.
    real = [entry for entry, spec in found if spec.loader]
    if real:
        return real[0] if real[0] in own else None
    if (library := library_spec(name, [entry for entry in path if entry not in own])) and library.loader:
        return None
    return next((entry for entry, _ in found if entry in own), None)


def library_spec(name: str, path: Sequence[str]) -> ModuleSpec | None:
    """Find a top-level module by asking every finder, such as that of an editable install, with `path` for sys.path."""
    for finder in sys.meta_path:
        if getattr(finder, "serves_neighbours", False):
            continue
        if spec := finder.find_spec(name, path if finder is PathFinder else None):
            return spec
    return None


def is_installed(name: str, folder: str) -> bool:
    """Return whether the module of this name in the folder is a library. Those work only under their own names."""
    return os.path.realpath(folder) in _library_folders() or name in _recorded_names(os.path.abspath(folder))


@cache
def _library_folders() -> set[str]:
    folders = [*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("stdlib")]
    return set(map(os.path.realpath, folders))


@cache
def _recorded_names(folder: str) -> set[str]:
    """Return the top-level names that `pip install --target` has put into a folder."""
    names: set[str] = set()
    for record in Path(folder).glob("*.dist-info/RECORD"):
        with suppress(OSError):
            lines = record.read_text(encoding="utf-8", errors="replace").splitlines()
            names |= {line.partition("/")[0].partition(".")[0] for line in lines}
    return names
