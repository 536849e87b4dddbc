"""Lets libraries import a file's neighbours by their plain names while it loads, as pickle does for a class."""

import sys
from collections.abc import Callable, Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

from .module_search import library_spec


class PlainNameFinder:
    """An import finder that serves a file's private modules under their plain names, until `withdraw` is called.

    A library's own imports come first, so that a neighbour never displaces one. `served` holds the names given out.
    """

    serves_neighbours = True

    def __init__(self, path: Sequence[str], owns: Callable[[str], bool], load: Callable[[str], ModuleType]) -> None:
        self._library_path, self._owns, self._load = path, owns, load
        self.served: set[str] = set()

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        top = name.partition(".")[0]
        if top in self.served:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        if name != top or not self._owns(name):
            return None
        return library_spec(name, self._library_path) or ModuleSpec(name, self)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        self.served.add(name := module.__name__)
        sys.modules[name] = self._load(name)

    def withdraw(self) -> None:
        for name in self.served:
            sys.modules.pop(name, None)
