"""Draws panels as number lines of text, for the terminal."""

from dataclasses import dataclass
from fractions import Fraction

from .scene import AgentGroup, Panel, axis, facility_name

_WIDTH = 48
_MOST_POINTS = 14
_GAP = 2


@dataclass(frozen=True)
class _Row:
    """One line of the drawing: its caption, the character that fills the space between labels, and the labels."""

    caption: str
    fill: str
    labels: dict[Fraction, str]


def number_line(panels: list[Panel]) -> list[str]:
    """Return the lines of the drawing, or none if it has too many points to be legible.

    A facility is a capital letter. An agent is its facility's letter in lower case, with a star if it is highlighted.
    """
    shares = axis(panels)
    if len(shares) > _MOST_POINTS:
        return []
    names = {point: name for panel in panels for point, name in panel.names.items()}
    rows = [_Row("", " ", {point: names.get(point, str(point)) for point in shares})]
    for panel in panels:
        rows += _panel_rows(panel)
    columns, width = _columns(shares, rows)
    margin = max(len(row.caption) for row in rows) + _GAP
    lines = []
    for row in rows:
        line = ""
        for point in sorted(row.labels):
            line = line.ljust(columns[point], row.fill) + row.labels[point]
        lines.append((row.caption.ljust(margin) + row.fill * _GAP + line.ljust(width, row.fill)).rstrip())
    return lines


def _panel_rows(panel: Panel) -> list[_Row]:
    agents = {report: "".join(map(_agent_label, stack)) for report, stack in panel.stacks().items()}
    rows = [_Row(panel.caption, "-", agents)]
    if panel.facilities:
        names = {
            location: "".join(map(facility_name, here)) for location, here in panel.facilities_by_location().items()
        }
        rows.append(_Row("  facilities", " ", names))
    return rows


def _agent_label(group: AgentGroup) -> str:
    label = facility_name(group.facility).lower()
    if group.is_highlighted:
        label += "*"
    if group.count > 1:
        label += f"({group.count})"
    return label


def _columns(shares: dict[Fraction, float], rows: list[_Row]) -> tuple[dict[Fraction, int], int]:
    """Return each point's column and the whole width. The columns are to scale, unless labels would touch."""
    columns, first_free = {}, 0
    for point, share in shares.items():
        columns[point] = max(first_free, round(share * _WIDTH))
        first_free = columns[point] + _GAP + max(len(row.labels.get(point, "")) for row in rows)
    return columns, first_free
