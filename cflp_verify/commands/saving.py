"""Carries out `--save`, which writes a function to a file that holds nothing else."""

import ast
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..api.keywords import File
from ..api.results import Results, input_error
from ..model.errors import InputError
from ..model.files import check_writable, read_text, write_atomically


def check_target(file: File, kind: str, is_replaceable: Callable[[ast.Module], bool]) -> None:
    """Raise an InputError, before the work starts, unless the file is new or was saved in the same way."""
    path = Path(file)
    if path.suffix != ".py":
        raise InputError(f"cannot save to {path}: the name must end in .py")
    check_writable(path)
    if not path.exists():
        return
    with suppress(InputError, SyntaxError, ValueError):
        if is_replaceable(ast.parse(read_text(path))):
            return
    raise InputError(f"cannot save to {path}: it holds something other than a saved {kind}")


def save_text(results: Results, file: File, text: str | None, function: str, otherwise: str) -> Results:
    """Write the text, and remark on the first result where it was saved. With no text, `otherwise` says why not."""
    remark = f"{otherwise}, so {file} was not written."
    if text is not None:
        try:
            write_atomically(Path(file), text)
            remark = f"Saved as {file}:{function}."
        except InputError as error:
            results += input_error(error)
            return results
    results[0] = replace(results[0], remarks=(*results[0].remarks, remark))
    return results
