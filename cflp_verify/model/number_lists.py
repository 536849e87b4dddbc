"""Splitting a list of numbers as people type it, and refusing one whose commas can be read in two ways."""

import re

from .errors import InputError

_THOUSANDS = re.compile(r"[+\-−]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_PADDED = re.compile(r"(?<![\d./@eE])[1-9]\d{0,2}[, ]0\d\d(?!\d)")  # nobody writes 50 as 050
_TIGHT_COMMA = re.compile(r"\d,\d")


def _ambiguous(piece: str) -> InputError:
    return InputError(
        f"{piece[:40]!r} is ambiguous: it may be one number or several. Write numbers with no thousands separator and "
        "with a decimal point, as in 1000 or 2.5, and put the same separator between all of them"
    )


def require_no_thousands(text: str) -> None:
    """Refuse text that may have thousands separators: `1,000, 2,500` may be two numbers or four."""
    groups = [group.strip(",") for group in re.split(r"[;\s]+", text.strip().strip("[]()"))]
    for group in groups:
        if len(groups) > 1 and _THOUSANDS.fullmatch(group):
            raise _ambiguous(group)
    if padded := _PADDED.search(text):
        raise _ambiguous(padded[0])


def split_numbers(text: str) -> list[str]:
    """Split a list of numbers at commas, semicolons, spaces and line ends. One separator may trail."""
    text = re.sub(r" ?([/@]) ?", r"\1", re.sub(r"[^\S\n]+", " ", text.strip().strip("[](){}").strip()))
    require_no_thousands(text)
    # Where something else separates the numbers, a comma between digits may be a decimal comma.
    if _TIGHT_COMMA.search(text) and re.search(r";|[^,\s]\s+[^,\s]", text):
        raise _ambiguous(next(group for group in re.split(r"[;\s]+", text) if _TIGHT_COMMA.search(group)))
    entries = re.split(r" ?[,;] ?| ", re.sub(r"\s+", " ", text))
    return entries[:-1] if len(entries) > 1 and not entries[-1] else entries
