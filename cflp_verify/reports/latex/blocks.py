"""Builds the pieces of a LaTeX document: environments, tables, and the comments that mark a part for pasting."""

import re
from collections.abc import Sequence

from .escaping import code, text

_LINE_WIDTH = 100  # characters of a table that fit on a line
_NARROW = 14  # a column of at most so many characters is never wrapped


def part(kind: str, body: str) -> str:
    """Return the body between two comments that name its kind. The kind is never a user's text."""
    return f"% >>> {kind}\n{body}\n% <<< {kind}" if body else ""


def environment(name: str, body: str, title: str = "") -> str:
    """Return an environment. The body and the title are LaTeX already."""
    option = f"[{{{title}}}]" if title else ""
    return f"\\begin{{{name}}}{option}\n{body}\n\\end{{{name}}}"


def paragraphs(*blocks: str) -> str:
    return "\n\n".join(filter(None, blocks))


def listing(lines: Sequence[str]) -> str:
    """Return lines of plain text in typewriter type, with their indentation."""
    if not lines:
        return ""
    rows = [rf"\mbox{{}}{'~' * min(len(line) - len(line.lstrip()), _LINE_WIDTH)}{code(line)}\par" for line in lines]
    return environment("flushleft", "\n".join([r"\footnotesize\ttfamily\setlength{\parskip}{0pt}", *rows]))


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Return a table that may run over pages. The header is plain text, and the cells are LaTeX already."""
    if not rows:
        return ""
    columns = [column for column in zip(map(text, header), *rows, strict=True) if any(column[1:])]
    head, *body = (" & ".join(row) + r" \tabularnewline" for row in zip(*columns, strict=True))
    lines = [f"{{{_column_types(columns)}}}", r"\toprule", head, r"\midrule\endhead", *body, r"\bottomrule"]
    return part("table", "{\\small\n\\begin{longtable}" + "\n".join(lines) + "\n\\end{longtable}}")


def _column_types(columns: Sequence[Sequence[str]]) -> str:
    """Return natural widths if the table fits the line, and otherwise a share of the line for each column."""
    widths = [max(map(_printed_length, column)) + 3 for column in columns]
    if sum(widths) <= _LINE_WIDTH:
        return "l" * len(columns)
    weights = [width if width <= _NARROW else (width * _NARROW) ** 0.5 for width in widths]
    shares = (weight / sum(weights) for weight in weights)
    return "".join(rf">{{\raggedright}}p{{\dimexpr {share - 0.001:.3f}\linewidth-2\tabcolsep}}" for share in shares)


def _printed_length(cell: str) -> int:
    return len(re.sub(r"[{}$]", "", re.sub(r"\\[a-zA-Z]+", "x", cell)))
