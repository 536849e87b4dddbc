"""Gives one loaded file the imports that it would have as a script, kept apart from every other file's.

The user's modules go into a private package, and get an `__import__` that looks there. That holds when a function
imports at the time of a call, too. Libraries are shared with the engine, and never see the user's folders.
"""

import builtins
import importlib
import os
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

from ...model.errors import InputError
from .module_search import folder_of, is_installed
from .plain_names import PlainNameFinder
from .private import PrivatePackage

# The neighbours that some library imported, each with its folder. The library keeps them, and it is loaded only once.
_kept_by_libraries: dict[str, str] = {}


class FileImports:
    """The import system of one loaded file: its own sys.path, and its own copies of the user's modules.

    The folders in `first` are searched before the libraries, and those in `last` after them.
    """

    def __init__(self, root: Path, first: Sequence[Path], last: Sequence[Path] = ()) -> None:
        importlib.invalidate_caches()
        self._folders = {*map(str, first), *map(str, last)}
        self._inherited = [entry for entry in sys.path if os.path.abspath(entry) not in self._folders]
        self._path = [*map(str, first), *self._inherited, *map(str, last)]  # what the user's code has as sys.path
        self._engine_path, self._engine_entries = sys.path, set(sys.path)
        self._homes: dict[str, str | None] = {}
        self._finder: PlainNameFinder | None = None

        # Plain functions, since the watch for state would look inside the object behind a method.
        def import_statement(*arguments: Any, **keywords: Any) -> ModuleType:
            return self._import(*arguments, **keywords)

        def import_module(name: str, package: str | None = None) -> ModuleType:
            return importlib.import_module(name, package) if name.startswith(".") else self.import_module(name)

        self.package = PrivatePackage(root, vars(builtins) | {"__import__": import_statement})
        self._importlib = ModuleType("importlib")
        vars(self._importlib).update(vars(importlib), import_module=import_module, __import__=import_statement)
        vars(self._importlib)["__getattr__"] = lambda name: getattr(importlib, name)

    def main_module(self, path: Path, packages: Sequence[str] = ()) -> ModuleType:
        """Return an empty module for the named file. As for a script, importing that file gives another one."""
        package = self.package.main_package = ".".join([self.package.name, *packages])
        module = ModuleType(f"{package}.{path.stem.replace('.', '_')}_main")
        vars(module).update(__file__=str(path), __package__=package, __builtins__=self.package.built_ins)
        sys.modules[module.__name__] = module
        return module

    @contextmanager
    def loading(self) -> Iterator[None]:
        """Put the file's own sys.path in place while its top level runs, which may read and change it."""
        for name, folder in _kept_by_libraries.items():
            if (own := self.home_of(name)) not in (None, folder):
                raise InputError(f"a library has imported {name} from {folder}, and cannot also take the one in {own}")
        finder = PlainNameFinder(self._engine_path, lambda name: bool(self.home_of(name)), self.import_module)
        self._finder = finder
        sys.meta_path.insert(0, finder)
        sys.path = self._path
        try:
            yield
        finally:
            # A notebook's entries, such as "..", start from its own folder, which is the current one only for now.
            sys.path[:] = [each if each in self._inherited else os.path.abspath(each) for each in sys.path]
            self._path, sys.path, self._finder = sys.path, self._engine_path, None
            self._engine_entries = set(sys.path)
            sys.meta_path.remove(finder)
            finder.withdraw()

    def home_of(self, name: str) -> str | None:
        """Return the user's folder that holds this top-level module, or None for a library."""
        path = [entry for entry in self._search_path() if isinstance(entry, str)]
        if name in self._homes:
            return self._homes[name]
        own = Counter(path) - Counter(self._inherited)
        folder = folder_of(name, path, own)
        if folder is not None and is_installed(name, folder):
            if folder not in self._engine_path:
                self._engine_path.append(os.path.abspath(folder))
            self._engine_entries.update(self._engine_path)
            return None
        if folder is not None:
            self._homes[name] = os.path.abspath(folder)
            self.package.homes[name] = [os.path.abspath(entry) for entry in path if entry in own]
        return self._homes.get(name)

    def _search_path(self) -> list[str]:
        if sys.path is not self._engine_path and self._finder:
            self._path = sys.path  # the file may have assigned a new list
        elif not self._finder:
            self._adopt_new_entries()
        return self._path

    def _adopt_new_entries(self) -> None:
        """Move what a function has added to sys.path to this file's own path, where no other file finds it."""
        known = [entry for entry in sys.path if entry in self._engine_entries]
        start = sys.path.index(known[0]) if known else 0
        new = [entry for entry in sys.path if entry not in self._engine_entries and entry not in self._path]
        in_front = [entry for entry in new if entry in sys.path[:start]]
        self._path = [*in_front, *self._path, *(entry for entry in new if entry not in in_front)]
        self._engine_path = sys.path
        self._engine_path[:] = known

    def import_module(self, name: str) -> ModuleType:
        if self.home_of(top := name.partition(".")[0]):
            return importlib.import_module(f"{self.package.name}.{name}")
        with self._importing_a_library(top):
            return importlib.import_module(name)

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> ModuleType:
        """Do what `__import__` does, but take the user's modules from the private package."""
        if level:  # __package__ is private already
            return builtins.__import__(name, globals, locals, fromlist, level)
        top = name.partition(".")[0]
        # Compiled code, such as pickle's, calls with an empty list and then looks in sys.modules by the plain name.
        if not self.home_of(top) or (fromlist == [] and self._finder):
            with self._importing_a_library(top):
                module = builtins.__import__(name, globals, locals, fromlist)
            return self._importlib if module is importlib else module
        module = builtins.__import__(f"{self.package.name}.{name}", globals, locals, fromlist)
        return module if fromlist else sys.modules[f"{self.package.name}.{top}"]

    @contextmanager
    def _importing_a_library(self, name: str) -> Iterator[None]:
        """Put the engine's sys.path in place while a library is imported, and record the neighbours that it takes."""
        before, sys.path = sys.path, self._engine_path
        served_before = set(self._finder.served) if self._finder else set()
        try:
            yield
            self._homes.setdefault(name, None)
        finally:
            self._engine_path, sys.path = sys.path, before
            self._engine_entries.update(self._engine_path)
        if self._finder and not self._homes[name]:
            for neighbour in self._finder.served - served_before:
                if home := self._homes.get(neighbour):
                    _kept_by_libraries[neighbour] = home
