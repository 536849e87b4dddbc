"""The TOML of a claims file. What would make reading it slower than linear is refused first."""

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
_TOO_SLOW = {
    rf"(?<![\d_])\d[\d_]{{{limits.NUMBER_DIGITS * 4}}}": f"a number of more than {limits.NUMBER_DIGITS * 4:,} digits",
    rf"(?:{_KEY_PART}){{{limits.DOTTED_KEY_PARTS}}}": f"a key of more than {limits.DOTTED_KEY_PARTS} parts",
}


def read_document(path: Path) -> tuple[list[tuple[str, Any]], dict[str, Any]]:
    """Each claim's table with its place in the file, and the named settings."""
    text = read_text(path)
    lines = text.split("\n")
    starts = [number for number, line in enumerate(lines, 1) if _HEADER.match(line)]
    _require_few(path, len(starts))
    for pattern, what in _TOO_SLOW.items():
        if found := re.search(pattern, text):
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(f"{path}:{line}: {what} is above the limit")
    try:
        document = TomlTable(tomllib.loads(text), ("claim", "settings"), "section")
        settings = document.table("settings")
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"\(at line (\d+), column \d+\)$", str(error))
        shown = "".join(lines[int(place[1]) - 1 :][:1]).strip()[:80] if place else ""
        raise InputError(f"{path}: {error}" + (f": {shown}" if shown else "")) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: {error}") from None
    if not document.values.get("claim"):
        raise InputError(f"{path} holds no claims; each starts with a line [[claim]]")
    tables = document.several("claim")
    _require_few(path, len(tables))
    places = [f"{path}:{line}" for line in starts] if len(starts) == len(tables) else [str(path)] * len(tables)
    return list(zip(places, tables, strict=True)), settings


def _require_few(path: Path, claims: int) -> None:
    if claims > limits.CLAIMS_PER_FILE:
        raise InputError(f"{path} has more than the limit of {limits.CLAIMS_PER_FILE:,} claims; split it")
