"""Draws panels as a self-contained SVG, for web pages and notebooks. It needs no plotting library."""

import math
from fractions import Fraction
from html import escape
from textwrap import wrap

from ..model.finding import Witness
from .scene import (
    Marker,
    Panel,
    Symbol,
    axis,
    colour,
    facility_name,
    legend,
    legend_colour,
    witness_panels,
)
from .summary import printable

# Lengths are in pixels, and y grows downwards.
_WIDTH, _MARGIN, _PADDING = 640, 50, 16
_LEVEL_HEIGHT, _LINE_HEIGHT = 15, 18
_RADIUS, _FACILITY_SIZE, _FACILITY_DROP = 5, 16, 30
_CHARACTER_WIDTH = 6.3  # an average, since the reader's browser chooses the font
_HEADING_CHARACTERS = 80
_INK, _PAPER = "#222", "#fff"
_HALO = f'stroke="{_PAPER}" stroke-width="4" paint-order="stroke"'  # keeps a label clear of the lines under it

Point = tuple[float, float]


def witness_svg(witness: Witness, preference: str = "") -> str:
    """Return the picture of a witness, headed by the sentence that explains it."""
    explanation = printable(witness.explanation)
    return draw_svg(witness_panels(witness, preference), explanation, heading=explanation)


def draw_svg(panels: list[Panel], title: str, heading: str = "") -> str:
    """Return an SVG element with the heading, the panels and a legend. `title` is what a screen reader says."""
    x_of = {point: _MARGIN + share * (_WIDTH - 2 * _MARGIN) for point, share in axis(panels).items()}
    parts, top = [], _PADDING // 2
    for line in wrap(heading, _HEADING_CHARACTERS):
        top += _LINE_HEIGHT
        parts.append(_text((_PADDING, top), line, "start", style='font-size="13" font-weight="bold"'))
    for panel in panels:
        line_y = top + 2 * _LINE_HEIGHT + _LEVEL_HEIGHT * panel.levels()
        parts.append(_text((_PADDING, top + _LINE_HEIGHT + 4), panel.caption, "start", style='font-style="italic"'))
        parts += _axis(x_of, line_y)
        for marker in panel.markers():
            parts += _agent(marker, panel, x_of, line_y)
        # A label stands beside the line to a facility, if there can be one.
        shift, anchor = (0, "middle") if panel.names else (5, "end")
        lowered = panel.lowered_labels(axis(panels))
        for point, label in panel.labels(axis(panels)).items():
            y = line_y + 14 + _LEVEL_HEIGHT * (point in lowered)
            parts.append(_text((x_of[point] - shift, y), label, anchor, style=_HALO))
        parts += _facilities(panel, x_of, line_y + _FACILITY_DROP)
        top = line_y + (_LEVEL_HEIGHT * bool(lowered) if panel.names else _FACILITY_DROP) + _FACILITY_SIZE
    parts += _legend(panels, top + 2 * _LINE_HEIGHT - 6)
    return _document(parts, title, height=top + 3 * _LINE_HEIGHT - 4)


def _document(parts: list[str], title: str, height: int) -> str:
    # The picture brings its own background, so that it is legible on a dark page too.
    background = (
        f'<rect x=".5" y=".5" width="{_WIDTH - 1}" height="{height - 1}" rx="6" fill="{_PAPER}" stroke="#ccc"/>'
    )
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="0 0 {_WIDTH} {height}" width="{_WIDTH}" '
        'font-family="Helvetica, Arial, sans-serif" font-size="12" style="max-width:100%">'
    )
    return "\n".join([opening, f"<title>{escape(title)}</title>", background, *parts, "</svg>"])


def _axis(x_of: dict[Fraction, float], y: float) -> list[str]:
    ticks = [_line((x, y - 3), (x, y + 3)) for x in x_of.values()]
    return [_line((_PADDING, y), (_WIDTH - _PADDING, y)), *ticks]


def _agent(marker: Marker, panel: Panel, x_of: dict[Fraction, float], line_y: float) -> list[str]:
    """Return an agent's dot, the line to its facility and, if its report has moved, an arrow from its origin."""
    group = marker.group
    x, y = x_of[group.report], line_y - 11 - _LEVEL_HEIGHT * marker.level
    parts = []
    if group.facility is not None:
        facility = (x_of[panel.facilities[group.facility]], line_y + _FACILITY_DROP)
        parts.append(_service_line((x, line_y), facility, colour(group.facility)))
    if group.origin is not None and group.has_moved:
        origin = (x_of[group.origin], line_y - 11 - _LEVEL_HEIGHT * marker.origin_level)
        parts += [*_arrow(origin, (x, y)), _origin_dot(origin)]
    parts.append(_dot((x, y), colour(group.facility), group.is_highlighted))
    if group.count > 1:
        parts.append(_text((x + 8, y + 4), f"×{group.count}", "start"))
    return parts


def _facilities(panel: Panel, x_of: dict[Fraction, float], top: float) -> list[str]:
    """Return a lettered square for each facility. Facilities at one location stand side by side."""
    parts = []
    for location, facilities in panel.facilities_by_location().items():
        for place, facility in enumerate(facilities):
            x = x_of[location] + (_FACILITY_SIZE + 1) * (place - (len(facilities) - 1) / 2)
            parts.append(_square((x, top + _FACILITY_SIZE / 2), _FACILITY_SIZE, colour(facility)))
            parts.append(_text((x, top + 12), facility_name(facility), "middle", fill=_PAPER))
    return parts


def _legend(panels: list[Panel], y: float) -> list[str]:
    parts = [_line((_PADDING, y - 16), (_WIDTH - _PADDING, y - 16), "#ddd")]
    x, fill = float(_PADDING + 8), legend_colour(panels)
    for symbol, words in legend(panels).items():
        marks = {
            Symbol.AGENT: _dot((x, y), fill, is_highlighted=False),
            Symbol.HIGHLIGHTED_AGENT: _dot((x, y), fill, is_highlighted=True),
            Symbol.ORIGIN: _origin_dot((x, y)),
            Symbol.FACILITY: _square((x, y), 12, fill),
            Symbol.SERVICE: _service_line((x - 7, y - 5), (x + 7, y + 5), fill),
        }
        parts += [marks[symbol], _text((x + 12, y + 4), words, "start")]
        x += 32 + _CHARACTER_WIDTH * len(words)
    return parts


def _arrow(start: Point, end: Point) -> list[str]:
    """Return a dashed arrow between two dots, or nothing if they are too close for one."""
    length = math.dist(start, end)
    if length < 4 * _RADIUS:
        return []
    dx, dy = (end[0] - start[0]) / length, (end[1] - start[1]) / length

    def before_end(back: float, aside: float = 0) -> Point:
        return end[0] - back * dx - aside * dy, end[1] - back * dy + aside * dx

    corners = " ".join(f"{x:.1f},{y:.1f}" for x, y in (before_end(8), before_end(16, 4), before_end(16, -4)))
    return [
        _line(start, before_end(16), style='stroke-dasharray="4 3"'),
        f'<polygon points="{corners}" fill="{_INK}"/>',
    ]


def _dot(centre: Point, fill: str, is_highlighted: bool) -> str:
    return _circle(centre, fill, 'stroke="#000" stroke-width="2.5"' if is_highlighted else "")


def _origin_dot(centre: Point) -> str:
    return _circle(centre, _PAPER, f'stroke="{_INK}"')


def _service_line(start: Point, end: Point, stroke: str) -> str:
    return _line(start, end, stroke, 'opacity=".6"')


def _circle(centre: Point, fill: str, style: str) -> str:
    return f'<circle cx="{centre[0]:.1f}" cy="{centre[1]:.1f}" r="{_RADIUS}" fill="{fill}" {style}/>'


def _square(centre: Point, size: int, fill: str) -> str:
    left, top = centre[0] - size / 2, centre[1] - size / 2
    return f'<rect x="{left:.1f}" y="{top:.1f}" width="{size}" height="{size}" fill="{fill}"/>'


def _line(start: Point, end: Point, stroke: str = _INK, style: str = "") -> str:
    ends = f'x1="{start[0]:.1f}" y1="{start[1]:.1f}" x2="{end[0]:.1f}" y2="{end[1]:.1f}"'
    return f'<line {ends} stroke="{stroke}" {style}/>'


def _text(at: Point, content: str, anchor: str, fill: str = _INK, style: str = "") -> str:
    place = f'x="{at[0]:.1f}" y="{at[1]:.1f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{fill}" {style}>{escape(content)}</text>'
