"""Reading files however an editor saved them, and writing them so that a reader never sees half of one."""

import codecs
import io
import os
import stat
import tokenize
import uuid
from contextlib import suppress
from itertools import islice
from pathlib import Path

from . import limits
from .errors import InputError, unknown_name

_BLOCK = 2**20
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def _encoding(data: bytes, python: bool) -> str:
    """Return the encoding that a byte order mark, zero bytes or a Python file's own declaration shows."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return tokenize.detect_encoding(io.BytesIO(data).readline)[0] if python else "utf-8"
    except SyntaxError:
        return "utf-8"


def read_text(path: Path, limit: int = limits.FILE_BYTES) -> str:
    """Return a file's text with Unix line ends. Any failure, or more than `limit` bytes, is an `InputError`."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder, not a file")
        with path.open("rb") as file:
            data = b"".join(islice(iter(lambda: file.read(_BLOCK), b""), limit // _BLOCK + 1))
    except FileNotFoundError:
        hint = unknown_name("file", path.name, (each.name for each in path.parent.glob(f"*{path.suffix}")))
        raise InputError(f"no such file: {path}" + (hint[hint.rindex(";") :] if hint.endswith("?") else "")) from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {_cause(error)}") from None
    if len(data) > limit:
        raise InputError(f"{path} is larger than the limit of {limit:,} bytes")
    try:
        text = data.decode(_encoding(data, python=path.suffix == ".py"))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}:{line}: byte {data[error.start]:#x} is not {error.encoding}; save the file as UTF-8"
        ) from None
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _cause(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)


def check_writable(path: Path) -> None:
    """Raise an `InputError` if the file cannot be written. Call it first, so that a long run is not wasted."""
    try:
        obstacle = _obstacle_to_writing(path)
    except (OSError, ValueError) as error:
        obstacle = _cause(error)
    if obstacle is not None:
        raise InputError(f"cannot write {path}: {obstacle}")


def _obstacle_to_writing(path: Path) -> str | None:
    with suppress(FileNotFoundError, NotADirectoryError):
        path.stat()  # `exists` hides a name that is too long, in some versions of Python
    if path.is_dir():
        return "it is a folder"
    folder = next((parent for parent in path.absolute().parents if parent.exists()), path)
    if folder.is_dir() and os.access(path if path.exists() else folder, os.W_OK):
        return None
    return "it is read-only" if path.exists() else f"{folder} is not a writable folder"


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write a file by renaming a finished draft over it, so that a failure leaves the old file whole."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    try:
        target = path.resolve()
        # A pipe or a device must not be replaced, and in a read-only folder a file cannot be.
        if path.exists() and not (path.is_file() and os.access(target.parent, os.W_OK)):
            path.write_bytes(data)
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{uuid.uuid4().hex}.part")
        try:
            draft.write_bytes(data)
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot write {path}: {_cause(error)}") from None
