"""Carries a user's files to another machine: the named file, and the neighbours that it imports."""

import ast
import re
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

from ..model.errors import InputError
from ..model.files import read_text
from .importing.cells import read_cells
from .sources import FunctionSource, import_root

_DOTTED = re.compile(r"\w{1,100}(\.\w{1,100}){0,9}")


def _module_files(folder: Path, dotted: str) -> Iterator[Path]:
    """Yield the files that importing a dotted name from the folder would run."""
    for part in filter(None, dotted.split(".")):
        folder = folder / part
        yield from (path for path in (folder / "__init__.py", folder.with_suffix(".py")) if path.is_file())


def _nodes(file: Path) -> Iterator[ast.AST]:
    """Return the syntax nodes of a Python file, or of all a notebook's cells."""
    if file.suffix.lower() != ".ipynb":
        return ast.walk(ast.parse(read_text(file)))
    return (node for cell in read_cells(file) for statement in cell.statements for node in ast.walk(statement))


def _imported_files(file: Path, starts: Sequence[Path]) -> Iterator[Path]:
    """Yield the files that a file may import, where `starts` are the folders in which imports are looked up."""
    with suppress(InputError, SyntaxError, ValueError):  # the worker reports these, as it does locally
        for node in _nodes(file):
            level = node.level if isinstance(node, ast.ImportFrom) else 0  # the dots of a relative import
            folders = [file.parents[level - 1]] if level else starts
            for folder, name in product(folders, _names_imported_by(node)):
                yield from _module_files(folder, name)


def _names_imported_by(node: ast.AST) -> list[str]:
    """Return the dotted names of the modules that one node of a syntax tree may import."""
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom):
        return [f"{node.module or ''}.{alias.name}" for alias in node.names]
    # A name in a string may be given to importlib.import_module.
    if isinstance(node, ast.Constant) and isinstance(node.value, str) and _DOTTED.fullmatch(node.value):
        return [node.value]
    return []


def _files_of(source: FunctionSource) -> dict[str, bytes]:
    """Return the contents of a source's files, by their paths from where imports start. A named file comes first."""
    if source.file:
        root, home = import_root(source.file), source.file.resolve().parent
        pending = [*_module_files(root, ".".join(home.relative_to(root).parts)), source.file.resolve()]
    else:
        root = home = source.folder
        pending = list(_module_files(root, source.split()[0]))
    files: dict[str, bytes] = {}
    while pending:
        file = pending.pop()
        if not file.is_file() or not file.is_relative_to(root):
            continue
        name = file.relative_to(root).as_posix()
        if name not in files:
            files[name] = file.read_bytes()
            pending += _imported_files(file, [root, home, file.parent])
    return files


@dataclass(frozen=True)
class Bundle:
    """A copy of the files that some sources need, which can be sent to a cluster."""

    files: tuple[tuple[FunctionSource, dict[str, bytes]], ...]

    @classmethod
    def of(cls, sources: Sequence[FunctionSource]) -> "Bundle":
        return cls(tuple((source, _files_of(source)) for source in sources if isinstance(source.target, str)))

    @contextmanager
    def unpacked(self) -> Iterator[Callable[[FunctionSource], FunctionSource]]:
        """Write the files to a temporary folder, and give a function from each source to its copy there."""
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
