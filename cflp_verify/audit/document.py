"""Parses the TOML of a claims file. Whatever would make that slower than linear is refused first."""

import re
import tomllib
from pathlib import Path
from typing import Any

from ..model import limits
from ..model.errors import InputError
from ..model.files import read_text
from ..model.toml_table import TomlTable

_HEADER = re.compile(r"(?i)[ \t]*\[\[[ \t]*claim[ \t]*\]\]")
_KEY_PART = r"""\.[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+"""
# Text that tomllib takes quadratic time to read, with its description.
_TOO_SLOW = {
    rf"(?<![\d_])\d[\d_]{{{limits.NUMBER_DIGITS * 4}}}": f"a number of more than {limits.NUMBER_DIGITS * 4:,} digits",
    rf"(?:{_KEY_PART}){{{limits.DOTTED_KEY_PARTS}}}": f"a key of more than {limits.DOTTED_KEY_PARTS} parts",
}


def read_document(path: Path) -> tuple[list[tuple[str, Any]], dict[str, Any]]:
    """Return each claim's table with its place in the file, and the named settings."""
    text = read_text(path)
    lines = text.split("\n")
    starts = [number for number, line in enumerate(lines, 1) if _HEADER.match(line)]
    _require_few_claims(path, len(starts))
    _require_nothing_slow(path, text)
    try:
        document = TomlTable(tomllib.loads(text), ("claim", "settings"), "section")
        settings = document.table("settings")
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {_with_faulty_line(error, lines)}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: {error}") from None
    if not document.values.get("claim"):
        raise InputError(f"{path} holds no claims; each starts with a line [[claim]]")
    tables = document.several("claim")
    _require_few_claims(path, len(tables))
    # Claims that are written as an inline array have no header lines to point to.
    places = [f"{path}:{line}" for line in starts] if len(starts) == len(tables) else [str(path)] * len(tables)
    return list(zip(places, tables, strict=True)), settings


def _require_nothing_slow(path: Path, text: str) -> None:
    for pattern, what in _TOO_SLOW.items():
        if found := re.search(pattern, text):
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(f"{path}:{line}: {what} is above the limit")


def _with_faulty_line(error: tomllib.TOMLDecodeError, lines: list[str]) -> str:
    """Return the message of a syntax error, followed by the start of the line that it names."""
    place = re.search(r"\(at line (\d+), column \d+\)$", str(error))
    if place is None or int(place[1]) > len(lines):
        return str(error)
    line = lines[int(place[1]) - 1].strip()[:80]
    return f"{error}: {line}" if line else str(error)


def _require_few_claims(path: Path, claims: int) -> None:
    if claims > limits.CLAIMS_PER_FILE:
        raise InputError(f"{path} has more than the limit of {limits.CLAIMS_PER_FILE:,} claims; split it")
