"""Reads a notebook's cells as Python. This runs none of its code."""

import ast
import json
import os
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...model import limits
from ...model.errors import InputError
from ...model.files import read_text

# Stands for a magic that may define or change any name.
ANYTHING = "__magic_that_may_change_anything__"
_CHANGES_NAMES = {"run", "load", "loadpy", "store", "reset", "reset_selective", "xdel", "pylab", "rerun", "macro"}
_RUNS_PYTHON = {"time", "timeit", "prun", "capture", "debug", "memit", "lprun"}
_OPTIONS = re.compile(r"(?:-[nrplsfTD]\s*\S+\s+|--?[a-z-]+\s+)*")
_WRITES_A_FILE = re.compile(r"\s*%%(?:write)?file +(?P<append>(?:-a|--append) +)?(?P<name>.*\S).*\n")
_MAGIC = re.compile(r"(?P<indent>\s*)(?P<target>[\w, ]+=\s*)?(?:!|%(?P<name>\w+)\s*(?P<rest>.*))|\s*\?|.*\?\s*$")


@dataclass(frozen=True)
class NotebookCell:
    """One code cell of a notebook, parsed.

    `number` counts all cells from 1. `text` has the lines as written, with Python in place of each magic. `fault` is
    the syntax error of a cell that is not Python.
    """

    number: int
    execution_count: int | None
    filename: str
    text: str
    statements: tuple[ast.stmt, ...]
    fault: SyntaxError | None = None


def read_cells(path: Path) -> list[NotebookCell]:
    """Return the code cells of a notebook. Raise `InputError` if the file is not one."""
    shown = Path(os.path.relpath(path))
    text = read_text(shown, limits.NOTEBOOK_BYTES)
    try:
        cells = list(enumerate(json.loads(text)["cells"], 1))
        code = [(number, cell, "".join(cell["source"])) for number, cell in cells if cell["cell_type"] == "code"]
    except json.JSONDecodeError as error:
        raise InputError(f"{shown}:{error.lineno}: this is not a notebook: {error.msg}") from None
    except (KeyError, TypeError, RecursionError):
        raise InputError(f"{shown} is not a notebook of format 4; save it again with Jupyter") from None
    read = [_cell(path, number, cell, source) for number, cell, source in code]
    _require_written(shown, [(number, source) for number, _, source in code], "".join(cell.text for cell in read))
    return read


def _require_written(notebook: Path, sources: list[tuple[int, str]], python: str) -> None:
    """Raise `InputError` if a file that the code mentions differs from what `%%writefile` cells would write to it."""
    written: dict[Path, tuple[int, str]] = {}
    for number, source in sources:
        if magic := _WRITES_A_FILE.match(source):
            file = notebook.parent / magic["name"].strip("'\"")
            before = written.get(file, (0, ""))[1] if magic["append"] else ""
            written[file] = number, before + source[magic.end() :] + "\n"
    for file, (number, text) in written.items():
        held = file.read_text(errors="replace") if file.is_file() else ""
        is_mentioned = re.search(
            rf"\b{re.escape(file.parent.name if file.stem == '__init__' else file.stem)}\b", python
        )
        if is_mentioned and _lines(held) != _lines(text):
            raise InputError(f"{notebook}: cell {number} writes {file}, which now holds something else; run that cell")


def _lines(text: str) -> list[str]:
    return [line.rstrip() for line in text.splitlines() if line.strip()]


def _cell(path: Path, number: int, cell: dict[str, Any], source: str) -> NotebookCell:
    """Parse one cell, replacing its magics by Python one at a time."""
    count = cell.get("execution_count") if isinstance(cell.get("execution_count"), int) else None
    filename, lines = f"{path} cell {number}", list(_without_cell_magic(source.replace("\r\n", "\n").split("\n")))
    # A line is a magic only where it is not Python: `% 2` may continue a formula, or stand in a string.
    while True:
        text = "\n".join(lines) + "\n"
        try:
            with warnings.catch_warnings(action="ignore"):
                return NotebookCell(number, count, filename, text, tuple(ast.parse(text, filename).body))
        except SyntaxError as error:
            if not _replace_magic(lines, (error.lineno or 1) - 1):
                return NotebookCell(number, count, filename, text, (), error)


def _without_cell_magic(lines: list[str]) -> Iterator[str]:
    """Yield a cell's lines without a leading `%%` magic, or no lines if that magic does not run Python."""
    first = next((index for index, line in enumerate(lines) if line.strip()), 0)
    # Jupyter lets a whole cell be indented.
    indent = lines[first][: len(lines[first]) - len(lines[first].lstrip())]
    magic = re.match(r"\s*%%(\w+)", lines[first])
    if magic is None:
        yield from (line.removeprefix(indent) for line in lines)
    elif magic[1] in ("time", "capture", "prun"):
        yield from ("" if index == first else line for index, line in enumerate(lines))
    elif magic[1] in _RUNS_PYTHON:  # it runs any number of times
        yield from ("while True:" if index == first else f" {line}" for index, line in enumerate(lines))


def _replace_magic(lines: list[str], index: int) -> bool:
    """Replace the magic on this line by Python with at least its effects on names. Return whether the line changed."""
    if index >= len(lines) or (magic := _MAGIC.match(lines[index])) is None:
        return False
    while lines[index].endswith("\\") and index + 1 < len(lines):
        lines[index] = lines[index][:-1] + lines[index + 1]
        lines[index + 1 :] = [*lines[index + 2 :], ""]
    name, rest, target = magic["name"], magic["rest"] or "", magic["target"] or ""
    if name == "time":
        python = target + rest
    elif name in _RUNS_PYTHON:
        python = f"while True: {target}{_OPTIONS.sub('', rest, count=1) or 'pass'}"
    elif name in _CHANGES_NAMES and not (name == "store" and "-r" not in rest):
        python = ANYTHING
    else:
        python = f"{target}{'chdir' if name in ('cd', 'pushd', 'popd') else 'magic'}()"
    indent = lines[index][: len(lines[index]) - len(lines[index].lstrip())]
    replacement = f"{indent}{python}"
    changed, lines[index] = replacement != lines[index], replacement
    return changed
