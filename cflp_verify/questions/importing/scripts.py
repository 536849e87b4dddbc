"""Runs a Python file or module, as Python would run it as a script with no arguments."""

import argparse
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any, NoReturn

from ...model.errors import LoadError
from ...model.files import read_text
from ..sources import import_root
from .file_imports import FileImports
from .private import run_file


def load_file(path: Path, folder: Path) -> ModuleType:
    """Run a file and return its module. `folder` is where it was named: the current one, or that of a claims file."""
    text, root, home = read_text(Path(os.path.relpath(path))), import_root(path), path.resolve().parent
    # A file with a relative import runs only as a part of its package, and then its siblings hide no library.
    in_a_package = home != root and re.search(r"(?m)^\s*from\s+\.", text)
    first, last = ([root], [home]) if in_a_package else ([home, root], [])
    imports = FileImports(root, list(dict.fromkeys(first)), [*last, path.parent, folder])
    module = imports.main_module(path, home.relative_to(root).parts)
    with imports.loading():
        run_file(module, path)
    return module


def load_module(name: str, folder: Path) -> ModuleType:
    """Import a module by its name, looking in `folder` before the libraries."""
    imports = FileImports(folder, [folder])
    with imports.loading():
        return imports.import_module(name)


class _MissingArgument:
    """A placeholder for a command-line argument that the script requires. Only using it is an error."""

    def __init__(self, name: str) -> None:
        self.name = name

    def _refuse(self, *_: object) -> NoReturn:
        raise LoadError(f"the script's own argument {self.name} is needed; give it a default, or make it a --param")

    __getattr__ = __bool__ = __index__ = __float__ = __str__ = __iter__ = __eq__ = __lt__ = __le__ = __gt__ = _refuse
    __ge__ = __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = __rtruediv__ = _refuse


@contextmanager
def without_arguments(name: str) -> Iterator[None]:
    """Let a script that parses its arguments on import find none, so that it takes its defaults."""
    parse = argparse.ArgumentParser.parse_known_args

    def leniently(parser: argparse.ArgumentParser, *arguments: Any, **options: Any) -> Any:
        for action in parser._actions:
            if action.required:
                action.required, action.default = False, _MissingArgument(action.dest)
        return parse(parser, *arguments, **options)

    sys.argv, argparse.ArgumentParser.parse_known_args = [name], leniently  # type: ignore[method-assign,assignment]
    try:
        yield
    finally:
        argparse.ArgumentParser.parse_known_args = parse  # type: ignore[method-assign]
