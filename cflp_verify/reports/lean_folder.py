"""Writes the Lean files of results into a folder, with an index.

A file's name ends in a hash of its text. So an export can tell its own earlier files, which it removes, from files
that the user has added or edited, which it never touches.
"""

import hashlib
import json
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from ..model.certification import Certification, LeanFile
from ..model.errors import InputError
from ..model.files import check_writable, write_atomically
from .documents import json_document
from .result import ResultData

_INDEX = "index.json"
_LONGEST_STEM = 80
_NOT_WRITTEN = Certification(reason="no certificate was asked for, or the run did not get as far")


def check_folder(folder: Path) -> None:
    """Raise an InputError, before the work starts, if an export cannot go there or would replace a stranger's file."""
    check_writable(folder / _INDEX)
    _earlier_files(folder)


def export_certificates(results: Sequence[ResultData], folder: Path, more: dict[str, Any]) -> None:
    """Write each distinct file, and `index.json`, which gives each result's files or the reason why it has none.

    The keys of `more` are added to the index.
    """
    earlier = _earlier_files(folder)
    names: dict[str, str] = {}  # by the text
    index = json_document(results) | more
    for entry, result in zip(index["results"], results, strict=True):
        certification = result.certification or _NOT_WRITTEN
        for file in certification.files:
            if file.text not in names:
                names[file.text] = _write(folder, _stem(result, file), file.text.encode(errors="replace"))
        entry |= _entry(certification, [names[file.text] for file in certification.files])
    current = set(names.values())
    for name in earlier - current:
        _remove_if_untouched(folder / name)
    others = sorted(path.name for path in folder.glob("*.lean") if path.name not in current)
    index |= {"lean_files": list(names.values()), "not_of_this_export": others}
    write_atomically(folder / _INDEX, json.dumps(index, indent=1) + "\n")


def _entry(certification: Certification, names: Sequence[str]) -> dict[str, Any]:
    """Return the keys that the index adds to a result."""
    files = [
        {"file": name}
        | ({"only": file.covers} if file.covers else {})
        | ({"accepted": file.accepted} if certification.checked else {})
        for name, file in zip(names, certification.files, strict=True)
    ]
    return {"files": files} | ({"no_certificate_because": certification.reason} if certification.reason else {})


def _earlier_files(folder: Path) -> set[str]:
    """Return the names that the folder's index lists. Raise an InputError if that index is not of such an export."""
    index = folder / _INDEX
    if not index.exists() and not index.is_symlink():
        return set()
    if index.is_file() and not index.is_symlink():
        with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
            return {name for name in json.loads(index.read_bytes())["lean_files"] if Path(name).name == name}
    raise InputError(f"cannot write {index}: it is not the index of an earlier export to Lean; choose another folder")


def _stem(result: ResultData, file: LeanFile) -> str:
    """Return the readable part of a file's name, in characters that every file system takes."""
    mechanism = (result.mechanism or "").rpartition(":")[2]
    sizes = f"only {file.covers}" if file.covers else result.setting
    words = f"{result.claim or ''} {mechanism} {result.property} {result.verdict} {sizes}"
    return "-".join(re.findall(r"[a-z0-9]+", words.lower().replace(" = ", "")))[:_LONGEST_STEM].rstrip("-")


def _ending(data: bytes) -> str:
    return f"-{hashlib.sha256(data).hexdigest()[:10]}.lean"


def _write(folder: Path, stem: str, data: bytes) -> str:
    """Write a file under the first name that is free or already holds this very text, and return that name."""
    paths = (folder / f"{stem}{f'-{turn}' if turn > 1 else ''}{_ending(data)}" for turn in count(1))
    path = next(each for each in paths if not (each.exists() or each.is_symlink()) or _content(each) == data)
    write_atomically(path, data)
    return path.name


def _content(path: Path) -> bytes | None:
    """Return what an ordinary file holds, or None for anything else."""
    with suppress(OSError, ValueError):
        if path.is_file() and not path.is_symlink():
            return path.read_bytes()
    return None


def _remove_if_untouched(path: Path) -> None:
    if (data := _content(path)) is not None and path.name.endswith(_ending(data)):
        with suppress(OSError):  # then the index lists it as not of this export
            path.unlink()
