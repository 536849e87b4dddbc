"""Makes private packages, under whose names a user's modules stand in sys.modules without meeting anyone else's."""

import linecache
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from itertools import count
from pathlib import Path
from types import ModuleType
from typing import Any

from ...model.files import read_text
from ..sources import BUILT_IN_MECHANISMS

_numbers = count(1)


def without_private_names(text: str) -> str:
    """Return a message with the modules named as the user names them."""
    return re.sub(r"\b_cflp_files_\d+\.", "", text)


def remember_source(filename: str, text: str) -> None:
    """Put a file's text in linecache, where the tracer and messages read it. With no time stamp, it stays there."""
    linecache.cache[filename] = (len(text), None, text.splitlines(keepends=True), filename)


def run_file(module: ModuleType, path: Path) -> None:
    """Run a file in a module as importing it would, but in any encoding, and never from stale bytecode."""
    remember_source(str(path), text := read_text(Path(os.path.relpath(path))))
    exec(compile(text, str(path), "exec", dont_inherit=True), vars(module))


class PrivatePackage:
    """A package with a unique name for one loaded file's modules, and the import finder for them.

    Its modules get `built_ins`, and with them the file's own `__import__`.
    """

    serves_neighbours = True

    def __init__(self, root: Path, built_ins: dict[str, Any]) -> None:
        self.name, self.built_ins = f"_cflp_files_{next(_numbers)}", built_ins
        self.homes: dict[str, list[str]] = {}  # for a top-level name, the folders to look in if not the root
        self.main_package = ""  # that of the file which was named
        sys.modules[self.name] = package = ModuleType(self.name)
        package.__path__ = [str(root)]
        package.__spec__ = ModuleSpec(self.name, None, is_package=True)
        sys.meta_path.insert(0, self)

    def modules(self) -> list[ModuleType]:
        return [module for name, module in list(sys.modules.items()) if name.startswith(f"{self.name}.")]

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        top, _, inside = name.partition(".")
        if top != self.name:
            return None
        spec = PathFinder.find_spec(name, self.homes.get(inside, path))
        if spec is None and name.rpartition(".")[0] == self.main_package:
            # A copy of a built-in finds the files that stood beside the original.
            spec = PathFinder.find_spec(name, import_module(BUILT_IN_MECHANISMS).__path__)
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Loader(spec.loader, self.built_ins)
        elif spec and spec.loader is None:  # a folder with no __init__.py, which must not be looked for again
            spec.submodule_search_locations = list(spec.submodule_search_locations or ())
        return spec


class _Loader(SourceFileLoader):
    """The loader of a private package's modules, which gives each the package's built-ins."""

    def __init__(self, plain: SourceFileLoader, built_ins: dict[str, Any]) -> None:
        super().__init__(plain.name, plain.path)
        self._built_ins = built_ins

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = self._built_ins
        run_file(module, Path(self.path))
