"""Carrying a user's files to another machine: the named file, and the neighbours that it imports."""

import ast
import re
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ..model.errors import InputError
from ..model.files import read_text
from .importing.cells import read_cells
from .sources import FunctionSource, import_root

_DOTTED = re.compile(r"\w{1,100}(\.\w{1,100}){0,9}")


def _module_files(folder: Path, dotted: str) -> Iterator[Path]:
    for part in filter(None, dotted.split(".")):
        folder = folder / part
        yield from (path for path in (folder / "__init__.py", folder.with_suffix(".py")) if path.is_file())


def _nodes(file: Path) -> Iterator[ast.AST]:
    if file.suffix.lower() != ".ipynb":
        return ast.walk(ast.parse(read_text(file)))
    return (node for cell in read_cells(file) for statement in cell.statements for node in ast.walk(statement))


def _imported_files(file: Path, starts: Sequence[Path]) -> Iterator[Path]:
    with suppress(InputError, SyntaxError, ValueError):  # the worker reports these, as it does locally
        for node in _nodes(file):
            if isinstance(node, ast.Import):
                for start in starts:
                    yield from (path for alias in node.names for path in _module_files(start, alias.name))
            elif isinstance(node, ast.ImportFrom):
                for start in [file.parents[node.level - 1]] if node.level else starts:
                    names = (f"{node.module or ''}.{alias.name}" for alias in node.names)
                    yield from (path for name in names for path in _module_files(start, name))
            # A name in a string may be given to importlib.import_module.
            elif isinstance(node, ast.Constant) and isinstance(node.value, str) and _DOTTED.fullmatch(node.value):
                yield from (path for start in starts for path in _module_files(start, node.value))


def _files_of(source: FunctionSource) -> dict[str, bytes]:
    """The contents of the files, by their paths from the folder where imports start. A named file comes first."""
    root = import_root(source.file) if source.file else source.folder
    own = ".".join(source.file.resolve().parent.relative_to(root).parts) if source.file else source.split()[0]
    pending = [*_module_files(root, own), *([source.file.resolve()] if source.file else [])]
    home = source.file.resolve().parent if source.file else root
    files: dict[str, bytes] = {}
    while pending:
        file = pending.pop()
        if file.is_file() and file.is_relative_to(root) and (name := file.relative_to(root).as_posix()) not in files:
            files[name] = file.read_bytes()
            pending += _imported_files(file, [root, home, file.parent])
    return files


@dataclass(frozen=True)
class Bundle:
    files: tuple[tuple[FunctionSource, dict[str, bytes]], ...]

    @classmethod
    def of(cls, sources: Sequence[FunctionSource]) -> "Bundle":
        return cls(tuple((source, _files_of(source)) for source in sources if isinstance(source.target, str)))

    @contextmanager
    def unpacked(self) -> Iterator[Callable[[FunctionSource], FunctionSource]]:
        """Gives the way from a source to its copy here."""
        with tempfile.TemporaryDirectory() as scratch:
            moved = {}
            for index, (source, files) in enumerate(self.files):
                folder = Path(scratch, str(index))
                for name, content in files.items():
                    (folder / name).parent.mkdir(parents=True, exist_ok=True)
                    (folder / name).write_bytes(content)
                target = f"{next(iter(files), source.file.name)}:{source.split()[1]}" if source.file else source.target
                moved[source.key] = replace(source, target=target, folder=folder)
            yield lambda source: moved.get(source.key, source)
