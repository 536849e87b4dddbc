"""While a file loads, libraries may ask for its neighbours by their plain names, as pickle does for a class."""

import sys
from collections.abc import Callable, Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

from .search import library_spec


class Lender:
    """A finder for that time. A library's own imports come first, so that a neighbour never displaces one."""

    serves_neighbours = True

    def __init__(self, path: Sequence[str], owns: Callable[[str], bool], load: Callable[[str], ModuleType]) -> None:
        self._library_path, self._owns, self._load = path, owns, load
        self.lent: set[str] = set()

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        top = name.partition(".")[0]
        if top in self.lent:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        if name != top or not self._owns(name):
            return None
        return library_spec(name, self._library_path) or ModuleSpec(name, self)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        self.lent.add(name := module.__name__)
        sys.modules[name] = self._load(name)

    def take_back(self) -> None:
        for name in self.lent:
            sys.modules.pop(name, None)
