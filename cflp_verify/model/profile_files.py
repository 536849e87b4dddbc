"""Reading a profile from a file with one column or one row, and saying what is wrong with any other file."""

import os
import re
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from . import limits
from .errors import InputError
from .files import read_text
from .numbers import Profile, read_profile

# A spreadsheet's #N/A is a missing number, not a comment.
_COMMENT = re.compile(r"(?m)#(?![A-Z/0]+[!?]?[,;\" ]*$).*")
_MISSING_NUMBERS = ("nan", "inf", "infinity", "na", "n/a", "none", "null")
_SEPARATOR = re.compile(r"[,;\t]")
# With a decimal comma, as in 2,5, or with thousands separators, as in 1,500 and 1 500.
_PERHAPS_ONE_NUMBER = re.compile(r"[+\-−]?(\d+,\d+|\d{1,3}([, ]\d{3})+(\.\d+)?)")


class _Row(NamedTuple):
    """A line of the file that is not blank, without its comment."""

    number: int
    text: str


def read_profile_or_file(written: object) -> Profile:
    """Read a profile, or the file that holds one. A list of numbers is never taken for a file's name."""
    if isinstance(written, os.PathLike):
        return _read_file(Path(written))
    try:
        return read_profile(written)
    except InputError:
        if isinstance(written, str) and (os.path.exists(written) or re.search(r"(?i)\.(csv|tsv|txt|dat)$", written)):
            return _read_file(Path(written))
        raise


def _read_file(path: Path) -> Profile:
    text = _COMMENT.sub("", read_text(path, limits.PROFILE_BYTES))
    lines = (line.strip().rstrip(",;").strip() for line in text.split("\n"))
    rows = [_Row(number, line) for number, line in enumerate(lines, 1) if line]
    start = _count_headings(rows)
    heading = rows[start - 1].text if start else ""
    rows = rows[start:]
    profile: list[Fraction] = []
    for row in rows:
        try:
            profile += _read_row(row.text, alone=len(rows) == 1)
        except InputError as error:
            raise InputError(f"{path}:{row.number}: {_cause(row, rows, heading, error)}") from None
    return tuple(profile)


def _count_headings(rows: list[_Row]) -> int:
    """Count the titles and headings at the top. Only the first may have a digit: a later one may be a bad number."""
    for index, row in enumerate(rows):
        if not _starts_with_a_word(row.text) or (index > 0 and re.search(r"\d", row.text)):
            return index
    return len(rows)


def _read_row(line: str, alone: bool) -> Profile:
    """Read the positions on one line. There may be several only if it is the file's only line of data."""
    positions = read_profile(line.replace('"', ""))
    if (not alone or '"' in line) and not _has_plain_cells(line, alone):
        raise InputError(
            f"{line[:40]!r} is ambiguous: it may be one number, or several columns. Keep one column of plain "
            "numbers, with no thousands separator and with a decimal point"
        )
    return positions


def _cause(row: _Row, rows: list[_Row], heading: str, error: InputError) -> str:
    """Say why a row of data cannot be read, and what to do. The cause may be the shape of the whole file."""
    cells = _cells(row.text)
    is_first_of_several = row is rows[0] and len(rows) > 1
    has_words = any(map(_starts_with_a_word, row.text.split()))
    is_title = is_first_of_several and has_words
    if len(cells) > 1 and (any(map(_is_number, cells)) or not is_title):
        # Spaces do not count here, since a heading may have several words.
        if _SEPARATOR.search(heading) and _SEPARATOR.search(row.text) and len(_cells(heading)) == len(cells):
            return _several_columns(len(cells), heading)
        is_like_the_last = row is not rows[-1] and len(_cells(rows[-1].text)) == len(cells)
        if is_like_the_last and not _PERHAPS_ONE_NUMBER.fullmatch(row.text.strip('"')):
            return _several_columns(len(cells), row.text)
    if is_title:
        return (
            f"{row.text[:40]!r} looks like a title or a heading, not a position. Delete the line, or put # before it; "
            "if it is a position, write it as a plain number such as 3, 2.5 or 1/2"
        )
    if has_words:
        return f"{error}. If the line is a heading or a note, put # before it, and before any title above the data"
    return str(error)


def _several_columns(count: int, line: str) -> str:
    return (
        f"the file has {count} columns, as in {line[:40]!r}, but a profile is one column or one row. "
        "Keep only the column of positions, and delete the others"
    )


def _cells(line: str) -> list[str]:
    """Split a line at its commas, semicolons and tabs or, if it has none, at its spaces. Quoted text stays whole."""
    line = re.sub(r'"[^"]*"', lambda quoted: re.sub(r"[,;\s]", "_", quoted[0]), line)
    return _SEPARATOR.split(line) if _SEPARATOR.search(line) else line.split()


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(r'[\s"]*[+\-−.]*\d[\d./eE+\-_]*[\s"]*', cell))


def _starts_with_a_word(line: str) -> bool:
    """Return whether the text starts with a word. The name of a missing number is none, so it is never dropped."""
    text = line.strip('"').strip()
    return bool(re.match(r"[^\W\d]", text)) and text.lower() not in _MISSING_NUMBERS


def _has_plain_cells(line: str, alone: bool) -> bool:
    """Return whether each cell holds just one number. In a column, the whole line is one cell."""
    cells = re.findall(r'"([^"]*)"', line) if alone else [line.replace('"', "")]
    return not any(re.search(r"[,;(]|\d\s+[-+.\d]", cell) for cell in cells)
